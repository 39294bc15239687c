#include "formats/svg/marks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace beamgrid::plot {
namespace {

constexpr double line_width = 2.2;
constexpr double point_radius = 2.6;

// The colours of Okabe and Ito, with a wine red and a grey in place of their yellow and black.
constexpr std::array palette{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                             "#e69f00", "#56b4e9", "#882255", "#666666"};
constexpr std::array dash_patterns{"", "9 5", "2.5 3.5", "11 4 2.5 4", "16 5", "9 3 2 3 2 3"};

using Ramp = std::array<std::array<double, 3>, 5>;
constexpr Ramp dark_to_bright{
    {{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}}};
constexpr Ramp blue_to_red{
    {{24, 84, 160}, {130, 185, 218}, {246, 246, 246}, {240, 150, 118}, {170, 20, 40}}};

/// A line with a gap at each point that the axes can't show, such as a NaN.
class Polyline {
 public:
  explicit Polyline(const Frame& frame) : frame_(frame) {}

  void to(double x, double y) {
    const bool shown = frame_.x.takes(x) && frame_.y.takes(y);
    if (shown) {
      steps_ +=
          fmt::format("{}{:.2f} {:.2f}", down_ ? 'L' : 'M', frame_.pixel_x(x), frame_.pixel_y(y));
    }
    down_ = shown;
  }
  const std::string& steps() const { return steps_; }

 private:
  const Frame& frame_;
  std::string steps_;
  bool down_ = false;
};

void draw_line(Svg& svg, const Frame& frame, const Series& series, const Pen& pen) {
  Polyline line(frame);
  for (std::size_t k = 0; k < series.y.size(); ++k) {
    line.to(series.x[k], series.y[k]);
    if (series.style == Style::steps) line.to(series.x[k + 1], series.y[k]);
  }
  svg.path(line.steps(), pen.colour, line_width, pen.dashes);
}

void draw_points_and_bars(Svg& svg, const Frame& frame, const Series& series, const Pen& pen) {
  for (std::size_t k = 0; k < series.y.size(); ++k) {
    const double y = series.y[k];
    const double next_x = series.x[series.style == Style::steps ? k + 1 : k];
    if (!frame.x.takes(series.x[k]) || !frame.x.takes(next_x) || !frame.y.takes(y)) continue;
    const double x = (frame.pixel_x(series.x[k]) + frame.pixel_x(next_x)) / 2;
    if (!series.error.empty() && std::isfinite(series.error[k])) {
      svg.line(x, frame.pixel_y(y - series.error[k]), x, frame.pixel_y(y + series.error[k]),
               pen.colour, 1.2);
    }
    if (series.style == Style::points) svg.circle(x, frame.pixel_y(y), point_radius, pen.colour);
  }
}

Box box_between(double x1, double x2, double y1, double y2) {
  return {std::min(x1, x2), std::min(y1, y2), std::abs(x2 - x1), std::abs(y2 - y1)};
}

}  // namespace

Pen pen_of(const Series& series, std::size_t index) {
  if (series.colour >= 0) index = static_cast<std::size_t>(series.colour);
  return {series.style, series.colour == black ? "#000" : palette[index % palette.size()],
          dash_patterns[static_cast<std::size_t>(series.dash) % dash_patterns.size()]};
}

std::string colour_at(double share, bool diverging) {
  const Ramp& ramp = diverging ? blue_to_red : dark_to_bright;
  const double place = std::clamp(share, 0.0, 1.0) * 4;
  const std::size_t k = std::min<std::size_t>(static_cast<std::size_t>(place), 3);
  const auto intensity = [&](std::size_t c) {
    return std::lround(std::lerp(ramp[k][c], ramp[k + 1][c], place - static_cast<double>(k)));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", intensity(0), intensity(1), intensity(2));
}

void draw_series(Svg& svg, const Frame& frame, const std::vector<Series>& all) {
  for (std::size_t index = 0; index < all.size(); ++index) {
    const Pen pen = pen_of(all[index], index);
    if (pen.style != Style::points) draw_line(svg, frame, all[index], pen);
    draw_points_and_bars(svg, frame, all[index], pen);
  }
}

void draw_colours(Svg& svg, const Frame& frame, const Panel& panel, const Ruler& colour) {
  const HeatMap& map = panel.heat_map;
  for (std::size_t k = 0; k < map.values.size(); ++k) {
    if (std::isnan(map.values[k])) continue;
    const std::size_t i = k % (map.x_edges.size() - 1);
    const std::size_t j = k / (map.x_edges.size() - 1);
    svg.fill(box_between(frame.pixel_x(map.x_edges[i]), frame.pixel_x(map.x_edges[i + 1]),
                         frame.pixel_y(map.y_edges[j]), frame.pixel_y(map.y_edges[j + 1])),
             colour_at(colour.share(map.values[k]), panel.diverging));
  }
}

void draw_sample(Svg& svg, const Pen& pen, double x, double y, double width) {
  if (pen.style == Style::points) {
    svg.circle(x + width / 2, y, point_radius + 1, pen.colour);
  } else {
    svg.line(x, y, x + width, y, pen.colour, line_width + 0.4, pen.dashes);
  }
}

}  // namespace beamgrid::plot
