// A slice kicks a lepton of the other charge by γ Δ(x', y') = -2 r_e F, with
//
//     F_x - i F_y = ∫dx' dy' ρ(x', y') / (x - x' + i(y - y')).
//
// Let λ(x) be the slice's particles for each unit of x, and C(x, y) the share of those at x that
// lie below y. To first order in σy/σx,
//
//     F_x = H(x) + π λ'(x) <|y - y'|>,      H(x) = P∫dx' λ(x')/(x - x'),
//     F_y = π λ(x) (2C - 1) - H'(x) (y - <y'>),
//
// so the field takes a running sum in each column and one sum over the columns, and no solver in
// two dimensions. The second terms lower the loss by about 2σy/σx. Their means are over the whole
// slice.
#include "tools/jobs/simulate/builtin/field.hpp"

#include <array>
#include <numbers>
#include <numeric>

namespace beamgrid::simulate::builtin {
namespace {

constexpr float pi_float = std::numbers::pi_v<float>;

/// The central differences of `values`, which are `width` apart.
void differentiate(const std::vector<float>& values, float width, std::vector<float>& slopes) {
  slopes.assign(values.size(), 0);
  for (std::size_t k = 1; k + 1 < values.size(); ++k) {
    slopes[k] = (values[k + 1] - values[k - 1]) / (2 * width);
  }
}

/// Gives the number of leptons outside the mesh.
int locate(const Slice& slice, const Mesh mesh, float s, float shift, int* __restrict node,
           float* __restrict across, float* __restrict up) {
  const float last_column = std::nextafter(static_cast<float>(mesh.columns()), 0.0F);
  const float last_row = std::nextafter(static_cast<float>(mesh.rows()), 0.0F);
  const auto stride = static_cast<float>(mesh.columns() + 1);
  const std::size_t size = slice.size();
  int outside = 0;
  for (std::size_t i = 0; i < size; ++i) {
    const float column = mesh.column_at(slice.x[i] + s * slice.slope_x[i] + shift);
    const float row = mesh.row_at(slice.y[i] + s * slice.slope_y[i]);
    const float inner_column = std::min(last_column, std::max(0.0F, column));
    const float inner_row = std::min(last_row, std::max(0.0F, row));
    outside += static_cast<int>(inner_column != column) | static_cast<int>(inner_row != row);
    const int left = static_cast<int>(inner_column);
    const int lower = static_cast<int>(inner_row);
    node[i] = lower * static_cast<int>(stride) + left;
    across[i] = inner_column - static_cast<float>(left);
    up[i] = inner_row - static_cast<float>(lower);
  }
  return outside;
}

}  // namespace

Mesh::Mesh(int columns, double column_width, int rows, double core, double half_height)
    : columns_(columns),
      rows_(rows),
      width_(static_cast<float>(column_width)),
      inverse_width_(1 / width_),
      core_(static_cast<float>(core)),
      rows_a_u_(static_cast<float>(0.5 * rows * (core + half_height) / half_height)) {}

float Mesh::y_of(int row) const {
  const float u = (static_cast<float>(row) - 0.5F * static_cast<float>(rows_)) / rows_a_u_;
  return core_ * u / (1 - std::abs(u));
}

void Places::find(const Slice& slice, const Mesh& mesh, float s, float shift) {
  node.resize(slice.size());
  across.resize(slice.size());
  up.resize(slice.size());
  outside = locate(slice, mesh, s, shift, node.data(), across.data(), up.data());
}

void SliceField::project(const Mesh& mesh) {
  line_.assign(stride_, 0);
  for (int row = 0; row < mesh.rows(); ++row) {
    const float* charge = &charge_[row * stride_];
    for (std::size_t k = 0; k < stride_; ++k) line_[k] += charge[k];
  }
  for (float& value : line_) value *= pi_float / mesh.column_width();
  // The weights 2/m at odd distances m give the principal value exactly, for a λ that the columns
  // resolve.
  thin_x_.assign(stride_, 0);
  for (std::size_t m = 1; m < stride_; m += 2) {
    const float weight = 2 / (pi_float * static_cast<float>(m));
    for (std::size_t k = m; k < stride_; ++k) thin_x_[k] += weight * line_[k - m];
    for (std::size_t k = m; k < stride_; ++k) thin_x_[k - m] -= weight * line_[k];
  }
  differentiate(line_, mesh.column_width(), line_slope_);
  differentiate(thin_x_, mesh.column_width(), thin_x_slope_);
}

// The expansion fails for the few leptons that reach |y| ~ σx. So y is replaced by
// y/(1 + |y|/(√(π/2) σx)), with which the field above a Gaussian slice falls off as 1/y.
void SliceField::measure_thickness(const Mesh& mesh, float sigma_x) {
  const float reach = std::sqrt(pi_float / 2) * sigma_x;
  height_.resize(mesh.rows() + 1);
  for (int row = 0; row <= mesh.rows(); ++row) {
    const float y = mesh.y_of(row);
    height_[row] = y / (1 + std::abs(y) / reach);
  }
  // Σ n' |y - y'| = 2 Σ_{y' < y} n' (y - y') - Σ n' (y - y').
  distance_.assign(height_.size(), 0);
  float count = 0;
  float moment = 0;
  for (int row = 0; row < mesh.rows(); ++row) {
    const float* charge = &charge_[row * stride_];
    const float in_row = std::reduce(charge, charge + stride_);
    count += in_row;
    moment += in_row * (height_[row] + height_[row + 1]) / 2;
    distance_[row + 1] = 2 * (count * height_[row + 1] - moment);
  }
  // The net charge is a whole number, and 0 only for an empty slice.
  count = std::max(count, 1.0F);
  for (std::size_t row = 0; row < height_.size(); ++row) {
    height_[row] -= moment / count;
    distance_[row] = distance_[row] / count - height_[row];
  }
}

void SliceField::solve(const Slice& source, const Places& places, const Mesh& mesh, double strength,
                       double sigma_x) {
  stride_ = mesh.columns() + 1;
  // A lepton is shared between two nodes in x. In y it counts in its row, which makes C exact at
  // the nodes.
  charge_.assign(stride_ * (mesh.rows() + 1), 0);
  for (std::size_t i = 0; i < places.node.size(); ++i) {
    const float charge = std::copysign(1.0F, source.bend[i]);
    const float right = charge * places.across[i];
    float* const pair = &charge_[places.node[i]];
    pair[0] += charge - right;
    pair[1] += right;
  }
  project(mesh);
  measure_thickness(mesh, static_cast<float>(sigma_x));

  const auto scale = static_cast<float>(strength);
  const float of_a_charge = 2 * pi_float / mesh.column_width();
  below_.assign(stride_, 0);
  kick_.resize(2 * charge_.size());
  for (std::size_t row = 0; row < height_.size(); ++row) {
    const float height = height_[row];
    const float distance = distance_[row];
    float* __restrict const kick = &kick_[2 * row * stride_];
    for (std::size_t k = 0; k < stride_; ++k) {
      kick[2 * k] = scale * (thin_x_[k] + line_slope_[k] * distance);
      kick[2 * k + 1] = scale * (below_[k] - line_[k] - thin_x_slope_[k] * height);
    }
    for (std::size_t k = 0; k < stride_; ++k) below_[k] += of_a_charge * charge_[row * stride_ + k];
  }
}

void SliceField::kicks(const Places& places, std::vector<float>& kick_x,
                       std::vector<float>& kick_y) const {
  kick_x.resize(places.node.size());
  kick_y.resize(places.node.size());
  for (std::size_t i = 0; i < places.node.size(); ++i) {
    const float* lower = &kick_[2 * static_cast<std::size_t>(places.node[i])];
    const float* upper = lower + 2 * stride_;
    const float up = places.up[i];
    const float across = places.across[i];
    std::array<float, 4> both{};
    for (std::size_t k = 0; k < both.size(); ++k) both[k] = lower[k] + up * (upper[k] - lower[k]);
    kick_x[i] = both[0] + across * (both[2] - both[0]);
    kick_y[i] = both[1] + across * (both[3] - both[1]);
  }
}

double SliceField::kick_near(float column, float row) const {
  const auto nearest = [](float place, std::size_t nodes) {
    return static_cast<std::size_t>(
        std::lround(std::clamp(place, 0.0F, static_cast<float>(nodes - 1))));
  };
  const float* kick =
      &kick_[2 * (nearest(row, height_.size()) * stride_ + nearest(column, stride_))];
  return std::sqrt(kick[0] * kick[0] + kick[1] * kick[1]);
}

double SliceField::largest_kick() const {
  float square = 0;
  for (std::size_t k = 0; k < kick_.size(); k += 2) {
    square = std::max(square, kick_[k] * kick_[k] + kick_[k + 1] * kick_[k + 1]);
  }
  return std::sqrt(square);
}

}  // namespace beamgrid::simulate::builtin
