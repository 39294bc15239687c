// Temporary files that a signal would otherwise leave behind.
#pragma once

namespace beamgrid {

/// Makes SIGINT, SIGTERM and SIGHUP remove the noted files before they end the process. It is for
/// a program's main() to call.
void remove_leftovers_on_signals();

/// `path` must stay valid until it is forgotten.
void note_leftover(const char* path) noexcept;
void forget_leftover(const char* path) noexcept;

}  // namespace beamgrid
