#include "formats/svg/figure.hpp"

#include <algorithm>
#include <cmath>

#include "beamgrid/error.hpp"
#include "formats/svg/marks.hpp"

namespace beamgrid::plot {
namespace {

constexpr double tick_font_size = 14;
constexpr double row_height = 24;
constexpr double x_labels_height = 62;
constexpr double ratio_gap = 12;
constexpr double ratio_share = 0.34;
constexpr double sample_width = 34;
constexpr double bar_width = 16;

struct LegendEntry {
  std::string label;
  Pen pen;

  bool operator==(const LegendEntry&) const = default;
};
using Legend = std::vector<LegendEntry>;

Legend legend_of(const Panel& panel) {
  Legend legend;
  for (const std::vector<Series>* all : {&panel.series, &panel.ratio.series}) {
    for (std::size_t index = 0; index < all->size(); ++index) {
      const Series& series = (*all)[index];
      const auto same = [&](const LegendEntry& entry) { return entry.label == series.label; };
      if (series.label.empty() || std::any_of(legend.begin(), legend.end(), same)) continue;
      legend.push_back({series.label, pen_of(series, index)});
    }
  }
  return legend;
}

/// Draws the legend's entries in rows, and returns the height of all rows.
double draw_legend(Svg& svg, const Legend& legend, double left, double top, double width) {
  double x = 0;
  double y = legend.empty() ? 0 : row_height;
  for (const LegendEntry& entry : legend) {
    const double needed = sample_width + 7 + text_width(entry.label, 15);
    if (x > 0 && x + needed > width) {
      x = 0;
      y += row_height;
    }
    draw_sample(svg, entry.pen, left + x, top + y - 14, sample_width);
    svg.text(left + x + sample_width + 7, top + y - 9, entry.label,
             {.anchor = Anchor::start, .size = 15, .room = width - sample_width - 7});
    x += needed + 18;
  }
  return y;
}

void check_lengths(const Panel& panel) {
  for (const std::vector<Series>* all : {&panel.series, &panel.ratio.series}) {
    for (const Series& series : *all) {
      const std::size_t count = series.y.size();
      const bool fits = count == 0 || series.x.size() == count + (series.style == Style::steps);
      if (!fits || (!series.error.empty() && series.error.size() != count)) {
        throw ArgumentError("the lengths within the series '" + series.label + "' disagree");
      }
    }
  }
  const HeatMap& map = panel.heat_map;
  if (!map.values.empty() &&
      (map.x_edges.empty() ||
       map.values.size() != (map.x_edges.size() - 1) * (map.y_edges.size() - 1))) {
    throw ArgumentError("a heat map needs one value for each bin");
  }
}

Ruler x_ruler(const Panel& panel) {
  std::vector<double> values = panel.heat_map.x_edges;
  bool points = false;
  for (const std::vector<Series>* all : {&panel.series, &panel.ratio.series}) {
    for (const Series& series : *all) {
      values.insert(values.end(), series.x.begin(), series.x.end());
      points = points || series.style == Style::points;
    }
  }
  return {panel.x, values, points && panel.heat_map.values.empty() ? 0.015 : 0};
}

/// The y values that the y axis must cover: the guides, and the points and error bars within the
/// limits in x.
std::vector<double> heights(const std::vector<Series>& all, const Ruler& x,
                            std::vector<double> guides) {
  for (const Series& series : all) {
    for (std::size_t k = 0; k < series.y.size(); ++k) {
      if (std::abs(x.share(series.x[k]) - 0.5) > 0.5001) continue;
      const double error = series.error.empty() ? 0 : series.error[k];
      guides.insert(guides.end(), {series.y[k], series.y[k] + error});
      if (error < 0.9 * std::abs(series.y[k]) || series.y[k] <= 0) {
        guides.push_back(series.y[k] - error);
      }
    }
  }
  return guides;
}

Ruler y_ruler(const Panel& panel, const Ruler& x) {
  std::vector<double> values = heights(panel.series, x, panel.y_guides);
  values.insert(values.end(), panel.heat_map.y_edges.begin(), panel.heat_map.y_edges.end());
  return {panel.y, values, panel.heat_map.values.empty() ? 0.05 : 0};
}

Ruler colour_ruler(const Panel& panel) {
  std::vector<double> values = panel.heat_map.values;
  for (std::size_t k = panel.diverging ? values.size() : 0; k-- > 0;) values.push_back(-values[k]);
  return {panel.colour, values, 0};
}

double widest_label(const std::vector<Tick>& ticks) {
  double width = 0;
  for (const Tick& tick : ticks) width = std::max(width, text_width(tick.label, tick_font_size));
  return width;
}

std::vector<Tick> vertical_ticks(const Ruler& ruler, double height) {
  return ruler.ticks(std::max(4, static_cast<int>(height / 40)));
}

std::vector<Tick> horizontal_ticks(const Ruler& ruler, double width) {
  const double label = widest_label(ruler.ticks(static_cast<int>(width / 55)));
  return ruler.ticks(static_cast<int>(width / std::max(55.0, label + 14)));
}

/// A panel whose axes have their final limits.
class PanelView {
 public:
  PanelView(const Panel& panel, const Figure& figure)
      : panel_(panel),
        width_(figure.frame_width),
        height_(figure.frame_height),
        x_(x_ruler(panel)),
        y_(y_ruler(panel, x_)),
        ratio_(panel.ratio.y, heights(panel.ratio.series, x_, panel.ratio.y_guides), 0.1),
        colour_(colour_ruler(panel)) {}

  double left_margin() const {
    const double ratio = has_ratio() ? widest_label(vertical_ticks(ratio_, ratio_height())) : 0;
    return 46 + std::max(widest_label(vertical_ticks(y_, height_)), ratio);
  }
  double right_margin() const {
    return has_colours() ? 70 + widest_label(vertical_ticks(colour_, height_)) : 30;
  }
  /// From the top of the frame to the bottom of the labels.
  double height() const {
    return height_ + (has_ratio() ? ratio_gap + ratio_height() : 0) + x_labels_height;
  }

  void draw(Svg& svg, double left, double top) const {
    const Frame main{{left, top, width_, height_}, x_, y_};
    svg.begin_clip(main.box);
    draw_colours(svg, main, panel_, colour_);
    svg.end_clip();
    draw_frame(svg, main, panel_.y.label, panel_.series, panel_.y_guides);
    if (has_colours()) draw_colour_bar(svg, {main.box.right() + 12, top, bar_width, height_});
    if (has_ratio()) {
      const Frame low{{left, main.box.bottom() + ratio_gap, width_, ratio_height()}, x_, ratio_};
      draw_frame(svg, low, panel_.ratio.y.label, panel_.ratio.series, panel_.ratio.y_guides);
    }
    const double bottom = top + height() - x_labels_height;
    for (const Tick& tick : horizontal_ticks(x_, width_)) {
      svg.text(left + tick.share * width_, bottom + 21, tick.label, {.size = tick_font_size});
    }
    svg.text(left + width_ / 2, bottom + 46, panel_.x.label, {.room = width_});
  }

 private:
  bool has_ratio() const { return !panel_.ratio.series.empty(); }
  bool has_colours() const { return !panel_.heat_map.values.empty(); }
  double ratio_height() const { return ratio_share * height_; }

  void draw_frame(Svg& svg, const Frame& frame, const std::string& label,
                  const std::vector<Series>& series, const std::vector<double>& y_guides) const {
    const Box& box = frame.box;
    svg.begin_clip(box);
    for (const double y : y_guides) {
      if (!frame.y.takes(y)) continue;
      svg.line(box.left, frame.pixel_y(y), box.right(), frame.pixel_y(y), "#888", 1, "4 3");
    }
    draw_series(svg, frame, series);
    svg.end_clip();
    draw_ticks(svg, frame);
    svg.outline(box);
    svg.text(box.left - left_margin() + 25, box.top + box.height / 2, label,
             {.upright = true, .room = box.height + 2 * ratio_gap});
  }

  static void draw_ticks(Svg& svg, const Frame& frame) {
    const Box& box = frame.box;
    for (const Tick& tick : horizontal_ticks(frame.x, box.width)) {
      const double x = box.left + tick.share * box.width;
      const double length = tick.label.empty() ? 4 : 8;
      svg.line(x, box.bottom(), x, box.bottom() - length, "#000");
      svg.line(x, box.top, x, box.top + length, "#000");
    }
    for (const Tick& tick : vertical_ticks(frame.y, box.height)) {
      const double y = box.bottom() - tick.share * box.height;
      const double length = tick.label.empty() ? 4 : 8;
      svg.line(box.left, y, box.left + length, y, "#000");
      svg.line(box.right(), y, box.right() - length, y, "#000");
      svg.text(box.left - 7, y + 5, tick.label, {.anchor = Anchor::end, .size = tick_font_size});
    }
  }

  void draw_colour_bar(Svg& svg, const Box& bar) const {
    constexpr int bands = 64;
    const double band = bar.height / bands;
    for (int k = 0; k < bands; ++k) {
      svg.fill({bar.left, bar.bottom() - (k + 1) * band, bar.width, band},
               colour_at((k + 0.5) / bands, panel_.diverging));
    }
    svg.outline(bar);
    for (const Tick& tick : vertical_ticks(colour_, bar.height)) {
      const double y = bar.bottom() - tick.share * bar.height;
      svg.line(bar.right(), y, bar.right() + (tick.label.empty() ? 2 : 5), y, "#000");
      svg.text(bar.right() + 8, y + 5, tick.label,
               {.anchor = Anchor::start, .size = tick_font_size});
    }
    svg.text(bar.left + right_margin() - 26, bar.top + bar.height / 2, panel_.colour.label,
             {.upright = true, .room = bar.height});
  }

  const Panel& panel_;
  double width_;
  double height_;
  Ruler x_;
  Ruler y_;
  Ruler ratio_;
  Ruler colour_;
};

/// Draws a panel's title and legend above its frame, and returns their height.
double draw_heading(Svg& svg, const Panel& panel, bool legend, double left, double top,
                    double width) {
  svg.text(left + width / 2, top + 17, panel.title, {.size = 17, .room = width});
  const double title = panel.title.empty() ? 0 : row_height + 2;
  return title + (legend ? draw_legend(svg, legend_of(panel), left, top + title, width) : 0);
}

}  // namespace

std::string to_svg(const Figure& figure) {
  const std::vector<Panel>& panels = figure.panels;
  std::vector<PanelView> views;
  double left = 0;
  double right = 0;
  bool shared_legend = panels.size() > 1;
  for (const Panel& panel : panels) {
    check_lengths(panel);
    const PanelView& view = views.emplace_back(panel, figure);
    left = std::max(left, view.left_margin());
    right = std::max(right, view.right_margin());
    shared_legend = shared_legend && legend_of(panel) == legend_of(panels.front());
  }
  const std::size_t columns =
      std::max<std::size_t>(1, std::min<std::size_t>(figure.columns, panels.size()));
  const double pitch = left + figure.frame_width + right;
  const double width = pitch * static_cast<double>(columns);

  Svg svg;
  svg.text(width / 2, 30, figure.title, {.size = 20, .room = width - 20});
  double top = figure.title.empty() ? 12 : 44;
  if (shared_legend) top += draw_legend(svg, legend_of(panels[0]), left, top, width - left - right);
  for (std::size_t first = 0; first < panels.size(); first += columns) {
    const std::size_t end = std::min(first + columns, panels.size());
    const auto x = [&](std::size_t k) { return left + pitch * static_cast<double>(k - first); };
    double heading = 0;
    double height = 0;
    for (std::size_t k = first; k < end; ++k) {
      heading = std::max(
          heading, draw_heading(svg, panels[k], !shared_legend, x(k), top, figure.frame_width));
      height = std::max(height, views[k].height());
    }
    for (std::size_t k = first; k < end; ++k) views[k].draw(svg, x(k), top + heading + 2);
    top += heading + 2 + height;
  }
  return svg.document(width, top);
}

}  // namespace beamgrid::plot
