// The command checks its allocations. Linux grants memory that it does not have, and kills the
// process that uses it. These fail instead, so a run that outgrows its estimate ends with a
// message.
#pragma once

namespace spinfinity::cli {

/// Tunes the allocator and sets its limit. Call it before any thread starts.
void set_up_allocation();

}  // namespace spinfinity::cli
