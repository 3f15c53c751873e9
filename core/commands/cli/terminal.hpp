// Ctrl-C and the progress bar, which belong to the process and so not to the engine.
#pragma once

#include <string_view>

namespace spinfinity::cli {

/// From now on SIGINT and SIGTERM set a flag. Work that does not notice it within a second, or a
/// second signal, ends the process.
void catch_interrupts();
bool interrupted();

/// Draws a bar on standard error, if that is a terminal and the work has lasted a while.
void show_progress(std::string_view stage, double fraction);
/// Erases the bar. Call it before printing.
void clear_progress();

}  // namespace spinfinity::cli
