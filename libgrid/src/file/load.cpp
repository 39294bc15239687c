#include "access.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string_view>

#include "beamgrid/error.hpp"
#include "image.hpp"
#include "memory.hpp"

namespace beamgrid {
namespace {

constexpr std::size_t any = Image::any;
constexpr std::uintmax_t largest_file = std::uintmax_t{1} << 30U;
constexpr std::string_view signature = "\x89HDF\r\n\x1a\n";
constexpr std::size_t largest_user_block = std::size_t{1} << 20U;
constexpr int most_sets = 20000;

// HDF5 starts at 0, or after a user block of 512, 1024, ... bytes, which it leaves to its user.
std::size_t start_of_hdf5(const std::string& bytes) {
  for (std::size_t at = 0; at < bytes.size(); at = std::max<std::size_t>(512, 2 * at)) {
    if (bytes.compare(at, signature.size(), signature) == 0) return at;
  }
  return std::string::npos;
}

void require_hdf5(const std::string& bytes) {
  if (bytes.empty()) throw FileError("not a grid: the file is empty");
  if (!starts_as_hdf5(bytes)) {
    throw FileError(
        "not a grid: not an HDF5 file. (If it is a card, `beamgrid build` makes its grid.)");
  }
}

std::string read_bytes(const std::string& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) throw FileError("not a grid: not a regular file (" + error.message() + ")");
  const auto close = [](std::FILE* open) { std::fclose(open); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"), close);
  if (!file) throw FileError(std::generic_category().message(errno));

  std::string bytes;
  const auto read_to = [&](std::size_t end) {
    const std::size_t begin = bytes.size();
    resize_at_once(bytes, end);
    if (std::fread(&bytes[begin], 1, end - begin, file.get()) != end - begin) {
      throw FileError("the file can't be read to its end");
    }
  };
  read_to(std::min<std::uintmax_t>(size, largest_user_block + signature.size()));
  require_hdf5(bytes);
  if (size > largest_file) throw FileError("the file is larger than the limit of 1 GiB");
  read_to(size);
  return bytes;
}

int whole(double value) {
  return static_cast<int>(value);
}

TableRef ref_at(const Array& refs, std::size_t index) {
  return {whole(refs.values[2 * index]), whole(refs.values[2 * index + 1])};
}

void read_version(Image& image, Metadata& metadata) {
  if (!image.has("@format") || image.text("@format") != "beamgrid") {
    throw FileError("not a grid: an HDF5 file without the attribute format = \"beamgrid\"");
  }
  const Array version = image.integers("@format_version", {2});
  metadata.format_major = whole(version.values[0]);
  metadata.format_minor = whole(version.values[1]);
  const std::string stated = "the grid has format version " +
                             std::to_string(metadata.format_major) + "." +
                             std::to_string(metadata.format_minor);
  if (metadata.format_major < 1 || metadata.format_major > format_major) {
    throw FileError(stated + ", and this beamgrid reads versions 1 to " +
                    std::to_string(format_major) +
                    (metadata.format_major > format_major ? ": it needs a newer beamgrid" : ""));
  }
  if (metadata.format_major >= 2 && !image.has("@has_isr")) {
    throw FileError(stated + ", but lacks the attribute has_isr of that version");
  }
}

PerBeam<double> read_pair(Image& image, const std::string& name) {
  const Array pair = image.reals(name, {2});
  return {pair.values[0], pair.values[1]};
}

void read_version_2(Image& image, Metadata& metadata) {
  metadata.polarisation = read_pair(image, "@polarisation");
  metadata.spread_correlation = image.reals("@spread_correlation", {}).values[0];
  metadata.has_isr = image.integers("@has_isr", {}).values[0] != 0;
  if (metadata.has_isr) return;
  const Array range = image.reals("@range", {3});
  metadata.x_min = range.values[0];
  metadata.mu2_min = range.values[1];
  metadata.mu2_max = range.values[2];
}

void read_description(Image& image, Metadata& metadata) {
  metadata.name = image.text("@name");
  metadata.builder = image.text("@builder");
  metadata.isr = image.text("@isr");
  metadata.description = image.text("description");
  metadata.note = image.text("note");
  metadata.citations = image.text("citations");
  metadata.card = image.text("card");
  metadata.tolerance = image.reals("@tolerance", {}).values[0];
  metadata.accuracy = image.reals("@accuracy", {}).values[0];
}

void read_beams(Image& image, Metadata& metadata) {
  metadata.lepton = whole(image.integers("@lepton", {}).values[0]);
  metadata.energy = read_pair(image, "@energy");
  const PerBeam<double> sigma = read_pair(image, "@spread_sigma");
  for (const Beam beam : both_beams) {
    Spread& spread = metadata.spread[beam];
    spread.sigma = sigma[beam];
    const std::string name = beam == Beam::plus ? "spread_plus" : "spread_minus";
    if (!image.has(name)) continue;
    const Array shape = image.reals(name, {2, any});
    const auto middle = shape.values.begin() + static_cast<std::ptrdiff_t>(shape.shape[1]);
    spread.factor.assign(shape.values.begin(), middle);
    spread.density.assign(middle, shape.values.end());
  }
}

void read_components(Image& image, GridData& data) {
  const Array weight = image.reals("components/weight", {any});
  const std::size_t count = weight.values.size();
  const Array particle = image.integers("components/particle", {count, 2});
  const Array profile = image.integers("components/profile", {count, 2, 2});
  for (std::size_t n = 0; n < count; ++n) {
    Component& component = data.metadata.components.emplace_back();
    component.weight = weight.values[n];
    component.particle = {whole(particle.values[2 * n]), whole(particle.values[2 * n + 1])};
    data.profiles.push_back({ref_at(profile, 2 * n), ref_at(profile, 2 * n + 1)});
  }
}

// Reads every kind of density in this group. The group's datasets all have the same rows.
void read_densities(Image& image, const std::string& group, GridData& data) {
  const Array keys = image.integers(group + "/beam_and_parton", {any, 2});
  const std::size_t rows = keys.shape[0];
  for (const KindInfo& kind : density_kinds) {
    if (kind.group != group || kind.since > data.metadata.format_major) continue;
    const std::size_t columns = kind.by_component ? data.profiles.size() : 1;
    const Array refs = image.integers(group + "/" + kind.dataset,
                                      kind.by_component ? Shape{rows, columns, 2} : Shape{rows, 2});
    for (std::size_t row = 0; row < rows; ++row) {
      Density density{static_cast<Beam>(whole(keys.values[2 * row])),
                      whole(keys.values[2 * row + 1]),
                      kind.kind,
                      {}};
      for (std::size_t n = 0; n < columns; ++n) {
        density.tables.push_back(ref_at(refs, row * columns + n));
      }
      if (kind.by_component || density.tables[0].set != -1 || density.tables[0].table != -1) {
        data.densities.push_back(std::move(density));
      }
    }
  }
}

TableSet read_set(Image& image, const std::string& path) {
  TableSet set;
  set.x_edges = image.reals(path + "x_edges", {any}).values;
  set.omx_edges = image.reals(path + "omx_edges", {any}).values;
  set.mu2_edges = image.reals(path + "mu2_edges", {any}).values;
  const Array powers = image.integers(path + "powers", {any, 2});
  for (std::size_t k = 0; k < powers.shape[0]; ++k) {
    set.terms.push_back({whole(powers.values[2 * k]), whole(powers.values[2 * k + 1])});
  }
  Array coefficients =
      image.reals(path + "coefficients", {any, set.cells(), set.mu2_cells(), set.terms.size()});
  set.tables = coefficients.shape[0];
  set.coefficients = std::move(coefficients.values);
  Array kappa_bar = image.reals(path + "kappa_bar", {set.tables, set.mu2_cells(), any});
  set.kappa_terms = kappa_bar.shape[2];
  set.kappa_bar = std::move(kappa_bar.values);
  return set;
}

void read_sets(Image& image, GridData& data) {
  if (!data.metadata.has_isr && !image.has("sets")) return;
  const Array logarithmic = image.integers("sets/logarithmic", {any});
  if (logarithmic.values.size() > most_sets) {
    throw FileError("not a valid grid: it has more than 20000 sets");
  }
  for (const double flag : logarithmic.values) {
    data.sets.push_back(read_set(image, "sets/" + std::to_string(data.sets.size()) + "/"));
    data.sets.back().logarithmic = flag != 0;
  }
}

// The items that came with version 1.1. Returns whether they match their own checksum.
bool read_extras(Image& image, GridData& data) {
  Metadata& metadata = data.metadata;
  if (metadata.format_major == 1 && metadata.format_minor == 0) return true;
  metadata.folded = image.has("@nominal_energy");
  if (metadata.folded) metadata.nominal_energy = read_pair(image, "@nominal_energy");
  const bool helicity = image.has("helicity");
  if (helicity) read_densities(image, "helicity", data);
  const bool any_extra = metadata.folded || helicity || image.has("@extras_checksum");
  return !any_extra || image.sealed_by("@extras_checksum");
}

// The ISR's parameters, which any version may have. Returns whether they match their checksum.
bool read_isr_parameters(Image& image, IsrParameters& isr) {
  if (!image.has("isr_parameters@checksum")) return true;
  isr.model = image.text("isr_parameters@model");
  isr.order = image.text("isr_parameters@order");
  isr.scheme = image.text("isr_parameters@scheme");
  isr.factorisation = image.text("isr_parameters@factorisation");
  isr.renormalisation = image.text("isr_parameters@renormalisation");
  isr.alpha = image.reals("isr_parameters@alpha", {}).values[0];
  isr.mass = image.reals("isr_parameters@mass", {}).values[0];
  return image.sealed_by("isr_parameters@checksum");
}

}  // namespace

bool starts_as_hdf5(const std::string& bytes) {
  return start_of_hdf5(bytes) != std::string::npos;
}

GridData load_grid_bytes(std::string bytes) {
  require_hdf5(bytes);
  bytes.erase(0, start_of_hdf5(bytes));
  Image image(std::move(bytes));
  GridData data;
  read_version(image, data.metadata);
  read_description(image, data.metadata);
  read_beams(image, data.metadata);
  if (data.metadata.format_major >= 2) read_version_2(image, data.metadata);
  if (data.metadata.format_major >= 3) {
    data.metadata.crossing_angle = image.reals("@crossing_angle", {}).values[0];
    data.metadata.nominal_energy = read_pair(image, "@machine_energy");
  }
  read_components(image, data);
  read_densities(image, "densities", data);
  read_sets(image, data);

  if (!image.sealed_by("@checksum") || !read_extras(image, data) ||
      !read_isr_parameters(image, data.metadata.isr_parameters)) {
    // A broken rule of the format makes a more useful message than a wrong checksum.
    check_and_complete(data);
    throw FileError("the file is damaged or was edited: its content does not match its checksum");
  }
  return data;
}

GridData load_grid(const std::string& path) {
  return load_grid_bytes(read_bytes(path));
}

}  // namespace beamgrid
