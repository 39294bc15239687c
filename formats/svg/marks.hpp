// What is drawn inside a frame: curves, points and colours.
#pragma once

#include <string>
#include <vector>

#include "formats/svg/figure.hpp"
#include "formats/svg/ruler.hpp"
#include "formats/svg/svg.hpp"

namespace beamgrid::plot {

struct Frame {
  Box box;
  Ruler x;
  Ruler y;

  double pixel_x(double value) const { return box.left + x.share(value) * box.width; }
  double pixel_y(double value) const { return box.bottom() - y.share(value) * box.height; }
};

/// How a series looks, in its frame and in the legend.
struct Pen {
  Style style;
  std::string colour;
  std::string dashes;

  bool operator==(const Pen&) const = default;
};

/// The pen of the series at `index` in its panel.
Pen pen_of(const Series& series, std::size_t index);

/// The colour at the position `share` of a colour bar, which runs from 0 to 1.
std::string colour_at(double share, bool diverging);

void draw_series(Svg& svg, const Frame& frame, const std::vector<Series>& all);
/// Draws a panel's heat map.
void draw_colours(Svg& svg, const Frame& frame, const Panel& panel, const Ruler& colour);
/// Draws the short line or the point that stands for a series in a legend, from x to x + width.
void draw_sample(Svg& svg, const Pen& pen, double x, double y, double width);

}  // namespace beamgrid::plot
