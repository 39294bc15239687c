#include "formats/grid/writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "libgrid/internal/checksum.hpp"
#include "libgrid/internal/hdf5.hpp"

namespace beamgrid {
namespace {

using hdf5::check;
using hdf5::Handle;

constexpr const char* failure = "HDF5 can't put the grid together";

// An HDF5 file in memory. Items are named as in libgrid/src/file/image.hpp.
class NewImage {
 public:
  NewImage() : file_(create(bytes_)) {}

  void group(const std::string& name) {
    const Handle creation = timeless(H5P_GROUP_CREATE);
    const Handle made(H5Gcreate2(file_, name.c_str(), H5P_DEFAULT, creation, H5P_DEFAULT), failure);
  }

  void text(const std::string& name, const std::string& value) {
    checksum_.add(name, value);
    unchecked_text(name, value);
  }

  // Text has a fixed length, since HDF5 keeps variable-length strings in a heap that has no
  // checksum.
  void unchecked_text(const std::string& name, const std::string& value) {
    const Handle type(H5Tcopy(H5T_C_S1), failure);
    check(H5Tset_size(type, std::max<std::size_t>(value.size(), 1)), failure);
    check(H5Tset_strpad(type, H5T_STR_NULLPAD), failure);
    check(H5Tset_cset(type, H5T_CSET_UTF8), failure);
    write(name, {}, type, type, value.c_str());
  }

  void reals(const std::string& name, const Shape& shape, const std::vector<double>& values) {
    checksum_.add(name, shape, values);
    write(name, shape, H5T_IEEE_F64LE, H5T_NATIVE_DOUBLE, values.data());
  }

  void integers(const std::string& name, const Shape& shape, const std::vector<int>& values) {
    checksum_.add(name, shape, {values.begin(), values.end()});
    write(name, shape, H5T_STD_I32LE, H5T_NATIVE_INT, values.data());
  }

  /// Writes the checksum of the items since the last one.
  void seal(const std::string& name) {
    const std::uint32_t sum = std::exchange(checksum_, {}).value();
    write(name, {}, H5T_STD_U32LE, H5T_NATIVE_UINT32, &sum);
  }

  std::string finish() {
    check(H5Fflush(file_, H5F_SCOPE_LOCAL), failure);
    const ssize_t size = H5Fget_file_image(file_, nullptr, 0);
    check(size, failure);
    { const Handle closed = std::move(file_); }
    bytes_.resize(static_cast<std::size_t>(size));
    return std::move(bytes_);
  }

 private:
  // Time stamps would make two builds of one card differ.
  static Handle timeless(hid_t kind) {
    Handle creation(H5Pcreate(kind), failure);
    check(H5Pset_obj_track_times(creation, false), failure);
    return creation;
  }

  // HDF5 keeps the file in `bytes`, where it stays after closing. A copy taken of the open file
  // would have a wrong superblock checksum in HDF5 1.10.
  static void keep_in(std::string& bytes, hid_t access) {
    H5FD_file_image_callbacks_t callbacks{};
    callbacks.image_realloc = [](void*, std::size_t size, H5FD_file_image_op_t,
                                 void* kept) -> void* {
      try {
        static_cast<std::string*>(kept)->resize(size);
        return static_cast<std::string*>(kept)->data();
      } catch (const std::exception&) {
        return nullptr;
      }
    };
    callbacks.image_free = [](void*, H5FD_file_image_op_t, void*) { return herr_t{0}; };
    callbacks.udata_copy = [](void* kept) { return kept; };
    callbacks.udata_free = [](void*) { return herr_t{0}; };
    callbacks.udata = &bytes;
    check(H5Pset_file_image_callbacks(access, &callbacks), failure);
  }

  // The format of HDF5 1.8 is the oldest in which all of its own structures carry a checksum.
  static Handle create(std::string& bytes) {
    const Handle access = hdf5::memory_access();
    keep_in(bytes, access);
    check(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18), failure);
    const Handle creation = timeless(H5P_FILE_CREATE);
    constexpr unsigned attributes_in_the_header = 64;
    check(H5Pset_attr_phase_change(creation, attributes_in_the_header, 0), failure);
    return {H5Fcreate(hdf5::image_name, H5F_ACC_TRUNC, creation, access), failure};
  }

  void write(const std::string& name, const Shape& shape, hid_t file_type, hid_t memory_type,
             const void* values) {
    const std::vector<hsize_t> extents(shape.begin(), shape.end());
    const Handle space(H5Screate_simple(static_cast<int>(shape.size()), extents.data(), nullptr),
                       failure);
    if (name.find('@') != std::string::npos) {
      const auto [owner, own] = hdf5::split_attribute(name);
      const Handle attribute(H5Acreate_by_name(file_, owner.c_str(), own.c_str(), file_type, space,
                                               H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
                             failure);
      check(H5Awrite(attribute, memory_type, values), failure);
      return;
    }
    const Handle creation = timeless(H5P_DATASET_CREATE);
    const Handle dataset(
        H5Dcreate2(file_, name.c_str(), file_type, space, H5P_DEFAULT, creation, H5P_DEFAULT),
        failure);
    check(H5Dwrite(dataset, memory_type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), failure);
  }

  hdf5::Session session_;
  std::string bytes_;
  Handle file_;
  Checksum checksum_;
};

void append(std::vector<int>& list, TableRef ref) {
  list.insert(list.end(), {ref.set, ref.table});
}

void write_description(NewImage& image, const Metadata& metadata) {
  image.text("@name", metadata.name);
  image.text("@builder", metadata.builder);
  image.text("@isr", metadata.isr);
  image.reals("@tolerance", {}, {metadata.tolerance});
  image.reals("@accuracy", {}, {metadata.accuracy});
  image.unchecked_text("@units", "energy: GeV; mu2: GeV^2; all else is a pure number");
  image.unchecked_text("@definition",
                       "phi(x, mu2) = sqrt(weight) * table(x, mu2) / (1-x)^kappa_bar(mu2). In a "
                       "cell, a table is a polynomial: see formats/grid-format.md of beamgrid.");
  image.text("description", metadata.description);
  image.text("note", metadata.note);
  image.text("citations", metadata.citations);
  image.text("card", metadata.card);
}

void write_beams(NewImage& image, const Metadata& metadata) {
  image.integers("@lepton", {}, {metadata.lepton});
  image.reals("@energy", {2}, {metadata.energy.plus, metadata.energy.minus});
  image.reals("@spread_sigma", {2}, {metadata.spread.plus.sigma, metadata.spread.minus.sigma});
  for (const Beam beam : both_beams) {
    const Spread& spread = metadata.spread[beam];
    if (spread.factor.empty()) continue;
    std::vector<double> rows = spread.factor;
    rows.insert(rows.end(), spread.density.begin(), spread.density.end());
    image.reals(beam == Beam::plus ? "spread_plus" : "spread_minus", {2, spread.factor.size()},
                rows);
  }
}

void write_components(NewImage& image, const GridData& data) {
  std::vector<double> weight;
  std::vector<int> particle;
  std::vector<int> profile;
  for (std::size_t n = 0; n < data.profiles.size(); ++n) {
    weight.push_back(data.metadata.components[n].weight);
    for (const Beam beam : both_beams) {
      particle.push_back(data.metadata.components[n].particle[beam]);
      append(profile, data.profiles[n][beam]);
    }
  }
  image.group("components");
  image.reals("components/weight", {weight.size()}, weight);
  image.integers("components/particle", {weight.size(), 2}, particle);
  image.integers("components/profile", {weight.size(), 2, 2}, profile);
}

// Writes every kind of density in this group, with a row for each parton of each beam.
void write_densities(NewImage& image, const std::string& group, const GridData& data) {
  const auto rows = data.of_kind(Kind::full);
  std::vector<int> keys;
  for (const Density& row : rows) keys.insert(keys.end(), {static_cast<int>(row.beam), row.parton});
  image.group(group);
  image.integers(group + "/beam_and_parton", {rows.size(), 2}, keys);
  for (const KindInfo& kind : density_kinds) {
    if (kind.group != group || kind.since > oldest_format(data)[0]) continue;
    const std::size_t columns = kind.by_component ? data.profiles.size() : 1;
    std::vector<int> refs;
    for (const Density& row : rows) {
      for (std::size_t n = 0; n < columns; ++n) {
        append(refs, data.table(row.beam, row.parton, kind.kind, n));
      }
    }
    image.integers(group + "/" + kind.dataset,
                   kind.by_component ? Shape{rows.size(), columns, 2} : Shape{rows.size(), 2},
                   refs);
  }
}

void write_set(NewImage& image, const std::string& path, const TableSet& set) {
  std::vector<int> powers;
  for (const Term& term : set.terms) powers.insert(powers.end(), {term.i, term.j});
  image.group(path);
  image.reals(path + "/x_edges", {set.x_edges.size()}, set.x_edges);
  image.reals(path + "/omx_edges", {set.omx_edges.size()}, set.omx_edges);
  image.reals(path + "/mu2_edges", {set.mu2_edges.size()}, set.mu2_edges);
  image.integers(path + "/powers", {set.terms.size(), 2}, powers);
  image.reals(path + "/coefficients", {set.tables, set.cells(), set.mu2_cells(), set.terms.size()},
              set.coefficients);
  image.reals(path + "/kappa_bar", {set.tables, set.mu2_cells(), set.kappa_terms}, set.kappa_bar);
}

void write_sets(NewImage& image, const std::vector<TableSet>& sets) {
  if (sets.empty()) return;
  image.group("sets");
  std::vector<int> logarithmic;
  for (const TableSet& set : sets) {
    write_set(image, fmt::format("sets/{}", logarithmic.size()), set);
    logarithmic.push_back(set.logarithmic ? 1 : 0);
  }
  image.integers("sets/logarithmic", {logarithmic.size()}, logarithmic);
}

// The items of version 2, without which a reader of version 1 would give wrong results.
void write_version_2(NewImage& image, const Metadata& metadata) {
  image.reals("@polarisation", {2}, {metadata.polarisation.plus, metadata.polarisation.minus});
  image.reals("@spread_correlation", {}, {metadata.spread_correlation});
  image.integers("@has_isr", {}, {metadata.has_isr ? 1 : 0});
  if (metadata.has_isr) return;
  image.reals("@range", {3}, {metadata.x_min, metadata.mu2_min, metadata.mu2_max});
}

// The items of version 1.1, which a reader of version 1.0 can safely ignore.
void write_extras(NewImage& image, const GridData& data) {
  const PerBeam<double>& nominal = data.metadata.nominal_energy;
  const bool helicity = !data.of_kind(Kind::full_helicity).empty();
  if (!data.metadata.folded && !helicity) return;
  if (data.metadata.folded) image.reals("@nominal_energy", {2}, {nominal.plus, nominal.minus});
  if (helicity) write_densities(image, "helicity", data);
  image.seal("@extras_checksum");
}

void write_isr_parameters(NewImage& image, const IsrParameters& isr) {
  if (isr.model.empty()) return;
  image.group("isr_parameters");
  image.text("isr_parameters@model", isr.model);
  image.text("isr_parameters@order", isr.order);
  image.text("isr_parameters@scheme", isr.scheme);
  image.text("isr_parameters@factorisation", isr.factorisation);
  image.text("isr_parameters@renormalisation", isr.renormalisation);
  image.reals("isr_parameters@alpha", {}, {isr.alpha});
  image.reals("isr_parameters@mass", {}, {isr.mass});
  image.seal("isr_parameters@checksum");
}

}  // namespace

std::string grid_bytes(const GridData& data) {
  const auto [major, minor] = oldest_format(data);
  NewImage image;
  image.text("@format", "beamgrid");
  image.integers("@format_version", {2}, {major, minor});
  write_description(image, data.metadata);
  write_beams(image, data.metadata);
  if (major >= 2) write_version_2(image, data.metadata);
  if (major >= 3) {
    const auto [plus, minus] = data.metadata.nominal_energy;
    image.reals("@crossing_angle", {}, {data.metadata.crossing_angle});
    image.reals("@machine_energy", {2}, {plus, minus});
  }
  write_components(image, data);
  write_densities(image, "densities", data);
  write_sets(image, data.sets);
  image.seal("@checksum");
  write_extras(image, data);
  write_isr_parameters(image, data.metadata.isr_parameters);
  return image.finish();
}

}  // namespace beamgrid
