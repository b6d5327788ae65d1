#include <mutex>

#include <fmt/core.h>

#include "hmi/routes/routes.hpp"
#include "production/shop/shop.hpp"

namespace runnel {
namespace {

using StationCommand = std::function<Result<void>(Station&, const Call&)>;

Axis axis_in(const Call& call) {
  return *std::ranges::find(all_axes, call.text("axis").front(), key_of);
}

// Of "distance_mm" and "distance_deg", the one in the axis's own unit.
Result<double> amount_for_axis(const Call& call, const char* pattern,
                               std::optional<double> otherwise = std::nullopt) {
  const Axis axis = axis_in(call);
  const std::string key = fmt::format(fmt::runtime(pattern), unit_of(axis));
  const std::string other = fmt::format(fmt::runtime(pattern), is_rotary(axis) ? "mm" : "deg");
  if (call.fields.contains(other)) {
    return Error{.code = ErrorCode::usage,
                 .place = other,
                 .cause = fmt::format("{} moves in {}", letter_of(axis), unit_of(axis)),
                 .remedy = fmt::format("Give {}.", key)};
  }
  if (!otherwise && !call.fields.contains(key)) {
    return Error{.code = ErrorCode::usage,
                 .place = key,
                 .cause = "it is missing",
                 .remedy = "Give a number, with its sign."};
  }
  return call.number(key.c_str(), otherwise.value_or(0));
}

// Who began each machine's held jog. Another screen must not keep it going when theirs is silent.
class JogHolders {
 public:
  void note(const Call& call) {
    const std::scoped_lock lock(mutex_);
    token_ids_[call.path.at("name")] = call.who.token_id;
  }

  [[nodiscard]] bool holds(const Call& call) {
    const std::scoped_lock lock(mutex_);
    return token_ids_[call.path.at("name")] == call.who.token_id;
  }

 private:
  std::mutex mutex_;
  std::map<std::string, std::int64_t> token_ids_;
};

StationCommand plain_command(Result<void> (Station::*command)(const std::string&)) {
  return
      [command](Station& station, const Call& call) { return (station.*command)(call.who.name); };
}

class StationRoutes {
 public:
  StationRoutes(Routes& routes, Shop& shop) : routes_(routes), shop_(shop) {}

  Route& add(const std::string& verb, std::string id, std::string summary,
             std::vector<Field> fields, StationCommand command) {
    return routes_.emplace_back(
        Route{.method = "POST",
              .path = "/machines/{name}/" + verb,
              .id = std::move(id),
              .role = Role::machine_operator,
              .summary = std::move(summary),
              .fields = std::move(fields),
              .lane = Lane::machine,
              .handle = [&shop = shop_, command = std::move(command)](const Call& call) -> Answer {
                RUNNEL_TRY(OwnedMachine * machine, shop.owned(call.path.at("name")));
                return done_response(command(*machine->station, call));
              },
              .stamp = StampRule::needed});
  }

  // For those that, like a stop, are welcome however late they come.
  Route& add_unstamped(const std::string& verb, std::string id, std::string summary,
                       StationCommand command) {
    Route& route = add(verb, std::move(id), std::move(summary), {}, std::move(command));
    route.stamp = StampRule::ignored;
    return route;
  }

  // For the two that never wait, and that the log leaves to the jog's beginning.
  void add_at_once(const std::string& verb, std::string id, std::string summary,
                   StationCommand command) {
    Route& route = add_unstamped(verb, std::move(id), std::move(summary), std::move(command));
    route.lane = Lane::at_once;
    route.over_socket = true;
  }

 private:
  Routes& routes_;
  Shop& shop_;
};

Field axis_field(std::vector<std::string> axes) {
  return text_field("axis", "Which one").among(std::move(axes)).needed();
}

void add_jog_routes(StationRoutes& table) {
  const Field axis = axis_field({"x", "y", "z", "b", "c"});
  const auto holders = std::make_shared<JogHolders>();
  table.add("jog", "jogStep", "Move one axis by a distance",
            {axis, number_field("distance_mm", "For x, y and z, with its sign"),
             number_field("distance_deg", "For b and c"),
             number_field("speed_mm_s", "A tenth of the axis's limit unless given"),
             number_field("speed_deg_s", "Likewise")},
            [](Station& station, const Call& call) -> Result<void> {
              RUNNEL_TRY(const double distance, amount_for_axis(call, "distance_{}"));
              RUNNEL_TRY(const double speed, amount_for_axis(call, "speed_{}_s", 0));
              return station.jog(axis_in(call), distance, speed, call.who.name);
            });
  table.add("jog/begin", "beginJog", "Move one axis for as long as jog/keep comes every 0.3 s",
            {axis, number_field("speed_mm_s", "For x, y and z, with its sign"),
             number_field("speed_deg_s", "For b and c")},
            [holders](Station& station, const Call& call) -> Result<void> {
              RUNNEL_TRY(const double speed, amount_for_axis(call, "speed_{}_s"));
              RUNNEL_CHECK(station.begin_jog(axis_in(call), speed, call.who.name));
              holders->note(call);
              return {};
            });
  table.add_at_once("jog/keep", "keepJog", "Keep your own held jog going. It never starts one.",
                    [holders](Station& station, const Call& call) -> Result<void> {
                      if (!holders->holds(call)) {
                        return Error{.code = ErrorCode::wrong_state,
                                     .cause = "this login holds no jog",
                                     .remedy = "Begin one with jog/begin."};
                      }
                      station.refresh_jog();
                      return {};
                    });
  table.add_at_once("jog/end", "endJog", "End a jog", [](Station& station, const Call&) {
    station.end_jog();
    return Result<void>();
  });
}

void add_set_up_routes(StationRoutes& table) {
  const Field axis = axis_field({"x", "y", "z"});
  table.add("connect", "connectMachine", "Connect to its controller", {},
            plain_command(&Station::connect));
  table.add("home", "homeMachine", "Home its axes", {}, plain_command(&Station::home));
  table.add("clear", "clearFault", "Clear a latched fault. Nothing moves.", {},
            plain_command(&Station::clear));
  table.add("abandon", "abandonRun", "Log the unknown run as interrupted: it has ended", {},
            plain_command(&Station::abandon_run));
  table.add("touch-off", "touchOff", "Set the work offset by where an axis stands",
            {axis, number_field("work_mm", "What it is to read there. 0 unless given.")},
            [](Station& station, const Call& call) {
              return station.touch_off(axis_in(call), call.number("work_mm"), call.who.name);
            });
  table.add("work-offset", "setWorkOffset", "Set the work offset by its number",
            {axis, number_field("offset_mm", "The machine's reading at the work's 0").needed()},
            [](Station& station, const Call& call) {
              return station.set_work_offset(axis_in(call), call.number("offset_mm"),
                                             call.who.name);
            });
  table.add("test-pattern", "showTestPattern", "Light a pattern where the plate stands",
            {text_field("pattern", "Which one").among(test_pattern_names()).needed(),
             number_field("time_s", "For how long").needed()},
            [](Station& station, const Call& call) {
              return station.show_test_pattern(call.text("pattern"), call.number("time_s"),
                                               call.who.name);
            });
}

}  // namespace

void add_motion_routes(Routes& routes, Services& services) {
  StationRoutes table(routes, services.shop);
  add_set_up_routes(table);
  add_jog_routes(table);
  table.add_unstamped("hold", "holdRun", "Come to rest on the path. An exposure ends first.",
                      plain_command(&Station::hold));
  table.add_unstamped("pause", "pauseRun", "Hold before the next layer or pass",
                      plain_command(&Station::pause_after_layer));
  table.add("resume", "resumeRun", "Go on after a hold, or take a pause back", {},
            plain_command(&Station::resume));
  table.add("override", "overrideFeed", "Scale the feed of this run",
            {number_field("feed_override", "1 is the programmed feed").within(0.1, 2).needed()},
            [](Station& station, const Call& call) {
              return station.set_override(call.number("feed_override"), call.who.name);
            });
  table.add("answer", "answerPrompt", "Say that what the run asks for is done",
            {whole_field("prompt_number", "The prompt's own").within(1, 1e9).needed()},
            [](Station& station, const Call& call) {
              return station.answer(static_cast<int>(call.whole("prompt_number")), call.who.name);
            });
}

}  // namespace runnel
