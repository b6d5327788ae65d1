#pragma once

#include "core/text.hpp"
#include "tests/motion/rig.hpp"

// Drivers that write down what they are told, and answer as a test wishes.
namespace runnel {

template <typename Kind>
class Double : public Kind {
 public:
  using Kind::Kind;
  using Kind::report;
  using Kind::set_controller;

  [[nodiscard]] Pose position() const override { return this->capabilities().mechanics.home(); }
  [[nodiscard]] LightState light() const override { return light_state; }
  [[nodiscard]] bool homed() const override { return is_homed; }
  void connect(Done done) override { done(connect_answer); }
  void home(Done done) override { homing = std::move(done); }
  void clear(Done done) override {
    calls.emplace_back("clear");
    done({});
  }
  void make_safe() noexcept override { calls.emplace_back("make safe"); }
  void halt(Done done) override {
    calls.emplace_back("halt");
    if (halt_answer) {
      done(*halt_answer);
    }
  }
  void hold(Done done) override { note("hold", done); }
  void resume(Done done) override { note("resume", done); }
  void set_override(double share, Done done) override { note("feed " + rounded(share, 2), done); }

  std::vector<std::string> calls;
  LightState light_state = LightState::off;
  bool is_homed = true;
  Result<void> connect_answer;
  std::optional<Result<void>> halt_answer = Result<void>();  // Without one, it stays silent.
  Done homing;
  Done pending;

 private:
  void note(std::string call, const Done& done) {
    calls.push_back(std::move(call));
    done({});
  }
};

class BlockDouble final : public Double<BlockDriver> {
 public:
  using Double::Double;

  void send(const Block& block, Done done) override {
    if (const auto* segment = std::get_if<Segment>(&block)) {
      answer(segment->arc ? "arc" : "line to Z" + rounded(segment->to[Axis::z], 3),
             std::move(done));
    } else {
      answer("dwell", std::move(done));
    }
  }
  void act(const Action& /*action*/, Done done) override { answer("act", std::move(done)); }
  void drain(Done done) override { answer("drain", std::move(done)); }

  std::size_t answers = 1000;  // The call after these is left pending.

 private:
  void answer(std::string call, Done done) {
    calls.push_back(std::move(call));
    if (calls.size() <= answers) {
      done({});
    } else {
      pending = std::move(done);
    }
  }
};

class FileDouble final : public Double<FileDriver> {
 public:
  using Double::Double;

  Result<void> prepare(const FileOrder& order, const Progress& /*progress*/) override {
    orders.push_back(order);
    return prepare_answer;
  }
  void run(Reached reached, Done done) override {
    calls.emplace_back("run");
    reach = std::move(reached);
    pending = std::move(done);
  }
  void attach(Reached reached, Done done) override {
    calls.emplace_back("attach");
    reach = std::move(reached);
    pending = std::move(done);
  }

  std::vector<FileOrder> orders;
  Result<void> prepare_answer;
  Reached reach;
};

// Lets the loop do all that it can do without waiting for long.
inline void idle_for_a_moment(EventLoop& loop) {
  Inbox timer(loop);
  bool over = false;
  timer.post_at(Inbox::Clock::now() + std::chrono::milliseconds(20), [&] { over = true; });
  loop.run_until([&] { return over; });
}

}  // namespace runnel
