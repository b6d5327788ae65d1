#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include <fmt/core.h>

#include "core/text.hpp"
#include "motion/drivers/dlp/mask_display.hpp"
#include "motion/drivers/dlp/sdl_library.hpp"

namespace runnel {
namespace {

// SDL has one queue of events, and serves one thread.
std::atomic<bool> sdl_is_taken = false;

Error projector_fault(std::string cause, std::string remedy) {
  return {.code = ErrorCode::machine_fault,
          .place = "projector",
          .cause = std::move(cause),
          .remedy = std::move(remedy)};
}

// All that calls SDL. Pixels go to the window as they are: no renderer could scale or filter them.
class FullScreenWindow {
 public:
  // If the X server ends, `desktop_ended` is this thread's last act.
  explicit FullScreenWindow(std::function<void()> desktop_ended)
      : desktop_ended_(std::move(desktop_ended)) {}
  FullScreenWindow(const FullScreenWindow&) = delete;
  FullScreenWindow& operator=(const FullScreenWindow&) = delete;
  ~FullScreenWindow() {
    if (window_) {
      sdl_.DestroyWindow(window_);
    }
    if (started_) {
      sdl_.QuitSubSystem(SDL_INIT_VIDEO);
    }
    if (sdl_.TLSCleanup) {
      sdl_.TLSCleanup();  // SDL frees a thread's storage only if it made the thread.
    }
    if (owns_sdl_) {
      sdl_is_taken = false;
    }
  }

  Result<void> open(int monitor, const Screen& screen) {
    RUNNEL_CHECK(start_video());
    monitors_ = sdl_.GetNumVideoDisplays();
    if (sdl_.GetDisplayBounds(monitor - 1, &place_) != 0 || place_.w != screen.width_px ||
        place_.h != screen.height_px) {
      return projector_fault(
          fmt::format("monitor {} should have {} x {} pixels, but the desktop has: {}", monitor,
                      screen.width_px, screen.height_px, monitor_list()),
          "Set projector.monitor, and give the engine its own resolution, with no scaling.");
    }
    window_ = sdl_.CreateWindow(
        "Runnel mask", place_.x, place_.y, place_.w, place_.h,
        SDL_WINDOW_FULLSCREEN_DESKTOP | SDL_WINDOW_BORDERLESS | SDL_WINDOW_ALWAYS_ON_TOP);
    if (!window_) {
      return sdl_fault();
    }
    sdl_.ShowCursor(SDL_DISABLE);
    sdl_.DisableScreenSaver();
    return show(Mask());
  }

  Result<void> show(Mask mask) {
    mask_ = std::move(mask);
    RUNNEL_CHECK(watch());
    return paint();
  }

  // Paints again what was covered, and notices a window that no longer fills its monitor.
  Result<void> watch() {
    bool uncovered = false;
    for (SDL_Event event; sdl_.PollEvent(&event) != 0;) {
      uncovered |= event.type == SDL_WINDOWEVENT && event.window.event == SDL_WINDOWEVENT_EXPOSED;
    }
    SDL_Rect now{};
    sdl_.GetWindowPosition(window_, &now.x, &now.y);
    sdl_.GetWindowSize(window_, &now.w, &now.h);
    if ((sdl_.GetWindowFlags(window_) & (SDL_WINDOW_HIDDEN | SDL_WINDOW_MINIMIZED)) != 0 ||
        now.x != place_.x || now.y != place_.y || now.w != place_.w || now.h != place_.h ||
        sdl_.GetNumVideoDisplays() < monitors_) {
      return projector_fault("the mask's window no longer fills its monitor",
                             "Check the video cable, and leave the window as it is.");
    }
    return uncovered ? paint() : Result<void>();
  }

 private:
  Result<void> start_video() {
    owns_sdl_ = !sdl_is_taken.exchange(true);
    if (!owns_sdl_) {
      return projector_fault("this process has a projector already, or has lost its desktop",
                             "Start Runnel afresh, with one process for each rig.");
    }
    RUNNEL_TRY(sdl_, load_sdl());
    outlive_x_server(desktop_ended_);
    sdl_.SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    sdl_.SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    sdl_.SetHint(SDL_HINT_VIDEO_MINIMIZE_ON_FOCUS_LOSS, "0");
    // Left to itself, SDL would fall back on a driver that shows nothing.
    sdl_.SetHint(SDL_HINT_VIDEODRIVER, "x11");
    started_ = sdl_.InitSubSystem(SDL_INIT_VIDEO) == 0;
    const std::string_view driver = started_ ? sdl_.GetCurrentVideoDriver() : "";
    if (!started_ || driver == "offscreen" || driver == "dummy" || driver == "evdev") {
      return projector_fault("there is no desktop to show the masks on",
                             "Set DISPLAY to the X server that the light engine is plugged into.");
    }
    return {};
  }

  [[nodiscard]] std::string monitor_list() const {
    std::vector<std::string> monitors;
    for (int index = 0; index < monitors_; ++index) {
      SDL_Rect place{};
      sdl_.GetDisplayBounds(index, &place);
      const char* name = sdl_.GetDisplayName(index);
      monitors.push_back(fmt::format("monitor {} ({}) with {} x {}", index + 1,
                                     printable(name ? name : ""), place.w, place.h));
    }
    return joined(monitors, ", ");
  }

  [[nodiscard]] Error sdl_fault() const {
    return projector_fault(fmt::format("the mask cannot be shown ({})", printable(sdl_.GetError())),
                           "Check the desktop and the video cable.");
  }

  Result<void> paint() {
    SDL_Surface* surface = sdl_.GetWindowSurface(window_);
    if (!surface) {
      return sdl_fault();
    }
    const SDL_PixelFormat* format = surface->format;
    if (format->BytesPerPixel != 4 || (format->Rloss | format->Gloss | format->Bloss) != 0) {
      return projector_fault("the desktop does not have 8 bits a colour",
                             "Set its colour depth to 24 bits.");
    }
    if (!mask_.runs().empty() &&
        (mask_.width_px() != surface->w || mask_.height_px() != surface->h)) {
      return projector_fault(
          fmt::format("a mask of {} x {} pixels does not fit its {} x {}", mask_.width_px(),
                      mask_.height_px(), surface->w, surface->h),
          "Make the job again for this machine.");
    }
    auto* pixels = static_cast<Uint32*>(surface->pixels);
    const std::ptrdiff_t row_px = surface->pitch / 4;
    std::fill_n(pixels, row_px * surface->h, sdl_.MapRGB(format, 0, 0, 0));
    for (const PixelRun& run : mask_.runs()) {
      Uint32* row = pixels + run.row * row_px;
      std::fill(row + run.begin, row + run.end, sdl_.MapRGB(format, run.grey, run.grey, run.grey));
    }
    return sdl_.UpdateWindowSurface(window_) == 0 ? Result<void>() : sdl_fault();
  }

  std::function<void()> desktop_ended_;
  SdlLibrary sdl_;
  bool owns_sdl_ = false;
  bool started_ = false;
  int monitors_ = 0;
  SDL_Rect place_{};
  SDL_Window* window_ = nullptr;
  Mask mask_;
};

// What the window's thread shares with its owner, whom it may outlive.
class WindowMail {
 public:
  struct Request {
    Mask mask;
    MaskDisplay::Answer shown;
  };

  void ask(Request request) {
    change([&] { requests_.push_back(std::move(request)); });
  }
  // Waits only briefly, so that the window can be watched in between.
  std::optional<Request> next_request() {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, std::chrono::milliseconds(50),
                      [this] { return closing_ || !requests_.empty(); });
    if (requests_.empty()) {
      return std::nullopt;
    }
    Request request = std::move(requests_.front());
    requests_.pop_front();
    return request;
  }
  [[nodiscard]] bool closing() const { return closing_; }
  void confirm_closed() {
    change([this] { closed_ = true; });
  }
  // A desktop that has frozen is not waited for.
  void close() {
    change([this] { closing_ = true; });
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, std::chrono::seconds(3), [this] { return closed_; });
  }

 private:
  void change(const std::function<void()>& how) {
    const std::scoped_lock lock(mutex_);
    how();
    changed_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Request> requests_;
  std::atomic<bool> closing_ = false;
  bool closed_ = false;
};

void serve_window(WindowMail& mail, int monitor, const Screen& screen, MaskDisplay::Answer opened,
                  const std::function<void(Error)>& lost) {
  FullScreenWindow window([&] {
    const Error gone = projector_fault("the desktop that showed the masks has ended",
                                       "Start it again, and then Runnel.");
    opened ? opened(gone) : lost(gone);
    mail.confirm_closed();
  });
  const Result<void> result = window.open(monitor, screen);
  std::exchange(opened, {})(result);
  for (bool was_sound = true; result && !mail.closing();) {
    if (std::optional<WindowMail::Request> request = mail.next_request()) {
      request->shown(window.show(std::move(request->mask)));
      continue;
    }
    const Result<void> sound = window.watch();
    if (!sound && was_sound) {
      lost(sound.error());
    }
    was_sound = static_cast<bool>(sound);
  }
}

// The window has a thread of its own, so that a slow desktop can never hold up a stop.
class MaskWindow final : public MaskDisplay {
 public:
  MaskWindow(int monitor, const Screen& screen, Answer opened, std::function<void(Error)> lost) {
    std::thread([=, mail = mail_, opened = std::move(opened), lost = std::move(lost)] {
      serve_window(*mail, monitor, screen, opened, lost);
      mail->confirm_closed();
    }).detach();
  }
  ~MaskWindow() override { mail_->close(); }

  void show(Mask mask, Answer shown) override { mail_->ask({std::move(mask), std::move(shown)}); }

 private:
  std::shared_ptr<WindowMail> mail_ = std::make_shared<WindowMail>();
};

}  // namespace

MaskDisplayMaker mask_window_on(int monitor, const Screen& screen) {
  return [=](MaskDisplay::Answer opened, std::function<void(Error)> lost) {
    return std::make_unique<MaskWindow>(monitor, screen, std::move(opened), std::move(lost));
  };
}

}  // namespace runnel
