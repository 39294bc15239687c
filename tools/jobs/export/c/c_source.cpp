#include "tools/jobs/export/c/c_source.hpp"

#include <fmt/format.h>

#include "libgrid/internal/access.hpp"
#include "tools/jobs/export/c/c99.hpp"

namespace beamgrid {

void to_c(const Grid& grid, const ExportRequest& request, ExportReport& report) {
  OutputFolder folder(request.folder, request.inputs);
  write_c99(detail::Access::data(grid), request.options, folder);
  folder.commit();
  report.summary = fmt::format("Wrote {0}.c and {0}.h in {1}. Call {0}_eval, and link with -lm.\n",
                               request.options.name, request.folder);
}

}  // namespace beamgrid
