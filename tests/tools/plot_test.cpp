#include <doctest/doctest.h>

#include <cmath>
#include <limits>

#include "formats/svg/figure.hpp"
#include "formats/svg/ruler.hpp"
#include "tests/support/support.hpp"

using namespace beamgrid;
using namespace beamgrid::plot;

namespace {

std::string labels(const Axis& axis, const std::vector<double>& values) {
  std::string text;
  for (const Tick& tick : Ruler(axis, values, 0).ticks(6)) {
    if (!tick.label.empty()) text += tick.label + ' ';
  }
  return text;
}

bool holds(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace

TEST_CASE("ticks stand at round numbers") {
  CHECK(labels({}, {-0.2, 1}) == "−0.2 0 0.2 0.4 0.6 0.8 1.0 ");
  CHECK(labels({}, {239.98, 240.01}) == "239.980 239.985 239.990 239.995 240.000 240.005 240.010 ");
  CHECK(labels({.log = true}, {1e-3, 0, 10}) == "10^{−3} 10^{−2} 10^{−1} 1 10 ");
  CHECK(labels({.log = true}, {1, 30}) == "1 2 5 10 20 ");
  CHECK(labels({.log = true, .min = 1e-300}, {1}) ==
        "10^{−300} 10^{−250} 10^{−200} 10^{−150} 10^{−100} 10^{−50} 1 ");
}

TEST_CASE("any numbers give a figure with finite coordinates") {
  const double most = std::numeric_limits<double>::max();
  const std::vector<std::vector<double>> cases{
      {}, {0}, {1, 1}, {NAN, HUGE_VAL}, {-most, most}, {5e-324, 1e-323}, {1, 1 + 1e-15}, {most}};
  for (const std::vector<double>& values : cases) {
    for (const bool log : {false, true}) {
      Panel panel{.x = {.log = log}, .y = {.log = log}, .colour = {.log = log}};
      panel.series = {{.x = values, .y = values, .error = values}};
      for (std::size_t k = 0; k <= values.size(); ++k)
        panel.heat_map.x_edges.push_back(static_cast<double>(k + 1));
      panel.heat_map.y_edges = {1, 2};
      panel.heat_map.values = values;
      const std::string svg = to_svg({.panels = {panel}});
      CHECK_FALSE(holds(svg, "nan"));
      CHECK_FALSE(holds(svg, "inf"));
    }
  }
}

TEST_CASE("labels have scripts, and verbatim text has none") {
  CHECK(holds(to_svg({.title = "x^{2}"}), ">2</tspan>"));
  CHECK(holds(to_svg({.title = verbatim("x^{2} \\ <a>&\x01\xff"), .frame_width = 900}),
              ">x^{2} \\ &lt;a&gt;&amp;\uFFFD\uFFFD</text>"));
}

TEST_CASE("a series whose lengths disagree is refused") {
  const Series steps{.label = "bins", .style = Style::steps, .x = {0, 1}, .y = {1, 2}};
  CHECK_REFUSED(to_svg({.panels = {{.series = {steps}}}}), "'bins' disagree");
}
