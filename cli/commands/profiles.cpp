#include "production/profiles.hpp"

#include "cli/command.hpp"
#include "cli/text/table.hpp"
#include "machines/catalogue.hpp"

namespace runnel {
namespace {

Result<Reply> list_profiles() {
  RUNNEL_TRY(const std::vector<ProfileInfo> profiles, built_in_profiles());
  Reply reply{.json = Json::array()};
  TableRows rows{{"KIND", "NAME", "WHAT"}};
  for (const ProfileInfo& profile : profiles) {
    rows.push_back({name_of(profile.kind), profile.name, profile.title});
    reply.json.push_back(json_of(profile));
  }
  reply.text = table_text(rows);
  return reply;
}

Result<Reply> print_profile(const std::string& name_or_path) {
  RUNNEL_TRY(const ProfileInfo profile, load_any_profile(name_or_path));
  return Reply{.text = profile.toml, .json = json_of(profile)};
}

}  // namespace

Command add_profiles_command(CLI::App& app) {
  CLI::App* parser =
      app.add_subcommand("profiles", "List the built-in profiles, or check and print one");
  parser->footer("Example:\n  runnel profiles\n  runnel profiles reference-clear > my-resin.toml");
  auto name = std::make_shared<std::string>();
  parser->add_option("PROFILE", *name, "A built-in name or a TOML file")->type_name("");
  return {parser, [name](const Context&) {
            return name->empty() ? list_profiles() : print_profile(*name);
          }};
}

}  // namespace runnel
