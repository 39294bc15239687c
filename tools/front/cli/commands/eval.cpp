#include <fmt/format.h>

#include "formats/tables/points.hpp"
#include "libgrid/internal/access.hpp"
#include "tools/front/cli/progress.hpp"
#include "tools/front/cli/shared_options.hpp"
#include "tools/jobs/validate/evaluator.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::cli::eval_command {
namespace {

struct Arguments {
  GridArgument grid;
  std::optional<double> x;
  std::optional<double> omx;
  std::optional<double> mu;
  std::string points;
  bool clamp = false;
  Evaluator::Options options;
};

// Near 1 a double holds x only to 6e-17, and φ is a power of 1-x.
void warn_of_rounding(std::span<const PointAtScale> points) {
  const auto rounded = std::ranges::find_if(
      points, [](const PointAtScale& point) { return point.x.omx() > 0 && point.x.omx() < 5e-9; });
  if (rounded == points.end()) return;
  warn(fmt::format(
      "x = {} is so near 1 that its rounding can move 1-x, and phi, by a share of {:.0e}: give "
      "omx = 1-x instead",
      rounded->x.x(), 0x1p-54 / rounded->x.omx()));
}

// Every point is checked before any is printed, so that a bad point leaves no partial table.
std::vector<PointAtScale> checked_points(const Arguments& arguments, const Evaluator& evaluator) {
  if (arguments.points.empty()) {
    if (!(arguments.x || arguments.omx) || !arguments.mu) {
      throw ArgumentError("eval needs --x or --omx with --mu, or else --points");
    }
    const PointAtScale point{
        arguments.x ? Fraction::from_x(*arguments.x) : Fraction::from_omx(*arguments.omx),
        Scale::from_mu(*arguments.mu)};
    evaluator.check(point.x, point.scale);
    if (arguments.x) warn_of_rounding({&point, 1});
    return {point};
  }
  const NumberTable table{LineReader(arguments.points)};
  auto [points, has_omx, reading] = read_points(table);
  if (!reading.empty()) tell(reading);
  for (std::size_t row = 0; row < points.size(); ++row) {
    try {
      evaluator.check(points[row].x, points[row].scale);
    } catch (const RangeError& error) {
      throw RangeError(fmt::format("{}: {}", table.place(row), error.cause()));
    }
  }
  if (!has_omx) warn_of_rounding(points);
  return points;
}

Status eval(const Arguments& arguments) {
  const OutOfRange out_of_range = arguments.clamp ? OutOfRange::clamp : OutOfRange::error;
  Grid grid = arguments.grid.changed(arguments.grid.named(out_of_range),
                                     {.mu = arguments.mu, .threads = arguments.options.threads});
  if (arguments.clamp && !arguments.grid.changes.none())
    grid = detail::Access::make(detail::Access::data(grid), out_of_range);
  const Evaluator evaluator(grid, arguments.options);
  const std::vector<PointAtScale> points = checked_points(arguments, evaluator);

  print(Evaluator::header);
  const ProgressBar bar("evaluating");
  const std::size_t at_once = 16 + 16384 / static_cast<std::size_t>(grid.components());
  for (std::size_t first = 0; first < points.size(); first += at_once) {
    std::vector<std::string> rows(std::min(at_once, points.size() - first));
    parallel_for(rows.size(), arguments.options.threads, [&](std::size_t k) {
      const std::size_t point = first + k;
      rows[k] = evaluator.rows(point, points[point].x, points[point].scale);
      bar.show(static_cast<double>(point) / static_cast<double>(points.size()));
    });
    for (const std::string& text : rows) print(text);
  }
  return Status::done;
}

void declare(Options& options, Arguments& arguments) {
  add_grid(options, arguments.grid);
  const Option x = options.add("--x", "X", arguments.x, "The momentum fraction");
  const Option omx =
      options.add("--omx", "W", arguments.omx, "Or 1-x, exact however small").excludes(x);
  const Option mu = options.add("--mu", "MU", arguments.mu, "The scale, in GeV");
  options
      .add("--points", "FILE", arguments.points,
           "A CSV, or -, with columns x or omx, and mu or mu2")
      .excludes(x)
      .excludes(omx)
      .excludes(mu);
  const Option direct =
      options.flag("--direct", arguments.options.direct, "Integrate the grid's card instead");
  options.flag("--clamp", arguments.clamp, "Give a point out of range the value at the edge")
      .excludes(direct);
  options.flag("--helicity", arguments.options.helicity,
               "Give the density with the beam lepton's helicity, less that with the opposite one");
  options.threads(arguments.options.threads);
}

const bool registered =
    register_command({"eval", "Print a grid's values as CSV",
                      "beamgrid eval fccee-zh-2025 --x 0.9 --mu 240\n"
                      "beamgrid eval fccee-zh-2025 --omx 1e-30 --mu 240 --direct"},
                     declare, eval);

}  // namespace
}  // namespace beamgrid::cli::eval_command
