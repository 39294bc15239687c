// Figures as SVG: panels in a grid, each with curves, a map of colours, or both.
//
// In every label, x^{2} is a superscript and x_{min} a subscript. Pass text that comes from a user
// (a name, a path) through verbatim(). Whatever a label holds, it stays text in the SVG.
// A point that is not finite, or not positive on a log axis, is left out, and breaks a line.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace beamgrid::plot {

/// A limit that is not given follows the data.
struct Axis {
  std::string label{};
  bool log = false;
  std::optional<double> min{};
  std::optional<double> max{};
  /// Whether values fall from left to right, or from bottom to top.
  bool reversed = false;
};

enum class Style {
  line,
  /// A histogram: `x` holds the edges of the bins, one more than `y`.
  steps,
  points
};

inline constexpr int next_colour = -1;
inline constexpr int black = -2;

struct Series {
  /// A series without a label stays out of the legend. A label that repeats is listed once.
  std::string label{};
  Style style = Style::line;
  std::vector<double> x{};
  std::vector<double> y{};
  /// Half the length of each error bar, or empty.
  std::vector<double> error{};
  /// An index into a cyclic colour-blind-safe palette, `black`, or by default the series' own
  /// index.
  int colour = next_colour;
  /// 0 is a solid line; 1, 2, ... cycle through patterns of dashes.
  int dash = 0;
};

/// Rectangles of colour. A NaN is left white.
struct HeatMap {
  std::vector<double> x_edges{};
  std::vector<double> y_edges{};
  /// [bin in y][bin in x]
  std::vector<double> values{};
};

/// A small panel under the main one, on the same x axis.
struct RatioPanel {
  Axis y{"ratio"};
  std::vector<Series> series{};
  /// Where to draw thin horizontal lines.
  std::vector<double> y_guides{1.0};
};

struct Panel {
  std::string title{};
  Axis x{};
  Axis y{};
  std::vector<Series> series{};
  /// Where to draw thin horizontal lines.
  std::vector<double> y_guides{};
  /// It is drawn only if it has a series.
  RatioPanel ratio{};

  HeatMap heat_map{};
  /// The colour bar of the heat map. A value beyond either limit takes the colour of that limit.
  Axis colour{};
  /// Blue through white to red, centred on 0. Otherwise the colours run from dark to bright.
  bool diverging = false;
};

/// Legends stand above their panels, where they hide no data. Panels whose legends are all the same
/// share one.
struct Figure {
  std::string title{};
  std::vector<Panel> panels{};
  int columns = 1;
  /// The size of a panel's frame in pixels, without its labels and ratio panel. Text is 16 pixels
  /// high.
  double frame_width = 520;
  double frame_height = 340;
};

/// Throws ArgumentError if the lengths within a series or a heat map disagree.
std::string to_svg(const Figure& figure);

/// A label that shows `text` as it is, with no superscript or subscript.
std::string verbatim(std::string_view text);

}  // namespace beamgrid::plot
