#include "fuzz/archive.hpp"

#include <algorithm>

#include "core/codec/zip_reader.hpp"
#include "core/codec/zip_writer.hpp"
#include "fuzz/target.hpp"

namespace runnel::fuzz {
namespace {

constexpr std::string_view member_mark = "@@ ";
constexpr std::string_view member_end = "\n@@ ";

std::string_view take_until(std::string_view& text, std::string_view mark) {
  const std::string_view part = text.substr(0, text.find(mark));
  text.remove_prefix(std::min(part.size() + mark.size(), text.size()));
  return part;
}

}  // namespace

std::string zipped(std::string_view members) {
  if (!members.starts_with(member_mark)) {
    return std::string(members);
  }
  MemorySink sink;
  ZipWriter zip(sink);
  for (members.remove_prefix(member_mark.size()); !members.empty();) {
    const std::string_view name = take_until(members, "\n");
    sure(zip.add(name, take_until(members, member_end)));
  }
  sure(zip.finish());
  return sink.bytes();
}

std::string unzipped(std::string archive) {
  const auto zip = sure(ZipReader::open(std::move(archive)));
  std::string members;
  for (const std::string& name : zip->names()) {
    if (!name.starts_with("preview") && !name.starts_with("thumbnail")) {
      members.append(members.empty() ? member_mark : member_end).append(name).append("\n");
      members += sure(zip->read(name, 1'000'000));
    }
  }
  return members;
}

}  // namespace runnel::fuzz
