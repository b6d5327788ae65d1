#pragma once

#include <functional>

#include <SDL.h>

#include "core/result.hpp"

#define RUNNEL_SDL_FUNCTIONS(each)                                                                 \
  each(SetHint) each(InitSubSystem) each(QuitSubSystem) each(GetError) each(GetCurrentVideoDriver) \
      each(GetNumVideoDisplays) each(GetDisplayBounds) each(GetDisplayName) each(CreateWindow)     \
          each(DestroyWindow) each(GetWindowFlags) each(GetWindowSize) each(GetWindowPosition)     \
              each(GetWindowSurface) each(UpdateWindowSurface) each(MapRGB) each(ShowCursor)       \
                  each(DisableScreenSaver) each(PollEvent) each(TLSCleanup)

namespace runnel {

// SDL2's functions, without their prefix. Linking it would slow the start of every command.
struct SdlLibrary {
// NOLINTNEXTLINE(bugprone-macro-parentheses): the name is being declared.
#define RUNNEL_SDL_MEMBER(name) decltype(&SDL_##name) name = nullptr;
  RUNNEL_SDL_FUNCTIONS(RUNNEL_SDL_MEMBER)
#undef RUNNEL_SDL_MEMBER
};

// It stays loaded until the process ends.
[[nodiscard]] Result<SdlLibrary> load_sdl();

// Xlib ends the whole process when its server goes away, which would cut a run off from its log.
// After this call, the calling thread says so through `ended` and then sleeps for good.
void outlive_x_server(std::function<void()> ended);

}  // namespace runnel
