#pragma once

#include <optional>
#include <string>
#include <vector>

#include "machines/driver_settings.hpp"
#include "motion/drivers/driver.hpp"

namespace runnel {

// What the drivers of serial boards share: the link's state, the fault, the position, and the rule
// that light and motion exclude each other. It takes one call at a time. An exposure only switches
// the light; the mask is the rig's concern.
class StageDriver : public BlockDriver {
 public:
  [[nodiscard]] Pose position() const final { return position_; }
  [[nodiscard]] LightState light() const final { return light_; }
  [[nodiscard]] bool homed() const final { return homed_; }

  void connect(Done done) final;
  void home(Done done) final;
  void clear(Done done) final;
  void make_safe() noexcept final;
  void halt(Done done) final;
  void send(const Block& block, Done done) final;
  void drain(Done done) final;
  void act(const Action& action, Done done) final;

 protected:
  StageDriver(EventLoop& loop, const Printer& printer, Capabilities capabilities);

  // Each of these ends in finish(), or in the report of a fault.
  virtual void begin_dwell(double time_s) = 0;
  // The words are "Z-12.5 F120", in the board's coordinates.
  virtual void begin_move(const std::string& words, double time_s) = 0;
  virtual void begin_unlocking() = 0;
  // These end in connected(), reached_home(), came_to_rest() and exposure_ended().
  virtual void begin_connecting() = 0;
  virtual void begin_homing() = 0;
  virtual void begin_draining() = 0;
  virtual void begin_exposure(double time_s, double power) = 0;
  // Drops what is queued, stops the axes and puts the light out. It ends in stopped().
  virtual void begin_stopping() = 0;
  // A last try to stop a board that may no longer hear. No answer is awaited.
  virtual void abandon() noexcept = 0;

  void finish(Result<void> result = {});
  void connected(ControllerInfo controller, const Pose& on_board);
  void reached_home(const Pose& on_board);
  // Faults if the board is further than the tolerance from where it was sent.
  void came_to_rest(const Pose& on_board, double tolerance_mm);
  void exposure_began() { light_ = LightState::lit; }
  void exposure_ended();
  void stopped(const Pose& on_board);
  void track(const Pose& on_board);
  void lose_position() { homed_ = false; }
  // Later moves go so many times as fast, within the profile's speeds. A stop ends it.
  void speed_up(double share) { speed_share_ = share; }

  // Each is latched and reported. The first two stop the board.
  void fault(std::string cause, std::string remedy);
  void restarted();
  void link_lost(Error error);

  [[nodiscard]] Result<void> readiness() const;
  [[nodiscard]] Done on_loop(Done done) { return inbox_.deliver_to(std::move(done)); }
  [[nodiscard]] const BoardSettings& board() const { return settings_->board; }
  [[nodiscard]] const std::optional<ProjectorSettings>& projector() const {
    return settings_->projector;
  }
  [[nodiscard]] bool connecting() const { return link_ == Link::connecting; }
  [[nodiscard]] bool stopping() const { return stopping_; }
  [[nodiscard]] bool homing() const { return homing_; }
  // From a move or the start of homing until the axes are known to rest.
  [[nodiscard]] bool may_move() const { return may_move_; }
  [[nodiscard]] bool may_be_lit() const { return light_ == LightState::lit; }

 private:
  enum class Link { down, connecting, up };

  // False if the call is refused; it has then been answered.
  bool accept(Done done);
  void move(const Segment& segment);
  void latch(DriverEvent::Kind kind, Error error);
  void stop();
  void end_stop(const Result<void>& result);
  void place(const Pose& on_board, const Pose& in_profile);

  Inbox inbox_;
  std::shared_ptr<const DriverSettings> settings_;
  Link link_ = Link::down;
  std::optional<Error> fault_;
  Done call_;
  std::vector<Done> awaiting_stop_;
  bool stopping_ = false;
  bool homing_ = false;
  bool may_move_ = false;
  bool exposure_asked_ = false;  // It may not have begun yet.
  bool homed_ = false;
  LightState light_ = LightState::unknown;
  double speed_share_ = 1;
  Pose position_;
  Pose target_;
  Pose offset_;  // The board's coordinates less the profile's.
};

// Whether the stage's board switches the light.
[[nodiscard]] bool board_switches_light(const Printer& printer);
// The printer's, without outputs, and without a light unless the board switches one.
[[nodiscard]] Capabilities stage_capabilities(const Printer& printer, double longest_exposure_s);

}  // namespace runnel
