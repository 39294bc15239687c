// xsec, response and spectrum.
#include <algorithm>

#include "tools/front/python/jobs/jobs.hpp"
#include "tools/jobs/build/derived.hpp"
#include "tools/jobs/xsec/arguments.hpp"
#include "tools/jobs/xsec/report.hpp"
#include "tools/jobs/xsec/response.hpp"

namespace beamgrid::python {
namespace {

std::vector<double> to_vector(const Numbers& numbers) {
  return {numbers.data(), numbers.data() + numbers.size()};
}

template <class T>
void take(const nb::dict& options, const char* name, T& value) {
  if (options.contains(name)) value = nb::cast<T>(options[name]);
}

xsec::Request request_from(const nb::dict& options, const Grid& grid) {
  xsec::RequestArguments arguments;
  take(options, "sqrt_s", arguments.energies);
  take(options, "partons", arguments.partons);
  take(options, "min_mass", arguments.min_mass);
  take(options, "mu", arguments.mu);
  take(options, "pol_minus", arguments.polarisation.minus);
  take(options, "pol_plus", arguments.polarisation.plus);
  take(options, "spread", arguments.spread);
  take(options, "spread_correlation", arguments.correlation);
  take(options, "threads", arguments.threads);
  xsec::Request request = xsec::request_of(arguments, grid.metadata());
  request.progress = heeding_signals();
  return request;
}

TableOptions table_from(const nb::dict& options) {
  TableOptions table;
  take(options, "energy_column", table.energy_column);
  take(options, "sigma_column", table.sigma_column);
  take(options, "energy_is", table.energy_is);
  take(options, "sigma_is", table.sigma_is);
  take(options, "energy_unit", table.energy_unit);
  take(options, "sigma_unit", table.sigma_unit);
  take(options, "table", table.number);
  return table;
}

// The caller keeps `function` alive. It takes an array of ŝ, and returns as many doubles.
xsec::Process process_from(nb::handle function, const TableOptions& table) {
  const auto batch = [function](std::span<double> values) {
    const nb::gil_scoped_acquire lock;
    const auto sigma = nb::cast<Numbers>(function(to_numpy({values.begin(), values.end()})));
    std::copy_n(sigma.data(), values.size(), values.begin());
  };
  return {.name = nb::cast<std::string>(function.attr("name")),
          .unit = table.sigma_unit,
          .sigma = xsec::Sigma(std::function<void(std::span<double>)>(batch))};
}

xsec::Process process_from(const nb::dict& options, const Metadata& grid) {
  const TableOptions table = table_from(options);
  if (options.contains("sigma")) {
    const nb::object sigma = options["sigma"];
    if (!nb::isinstance<nb::str>(sigma)) return process_from(sigma, table);
    const auto text = nb::cast<std::string>(sigma);
    if (std::ranges::count(xsec::built_in_names(), text) == 0)
      return xsec::users_process(text, table);
    for (const char* name : {"partons", "sigma_unit"}) {
      if (options.contains(name))
        throw ArgumentError(text + " is a process of the two leptons, in pb, and takes no " + name);
    }
    return xsec::built_in_process(text, grid.lepton);
  }
  std::array<std::string, 4> texts;
  xsec::HelicityParts parts;
  for (std::size_t pair = 0; pair < parts.size(); ++pair) {
    const std::string name = std::string("sigma_") + xsec::pair_names[pair];
    if (!options.contains(name.c_str())) continue;
    const nb::object sigma = options[name.c_str()];
    if (!nb::try_cast(sigma, texts[pair])) parts[pair] = process_from(sigma, table);
  }
  return xsec::users_process_by_helicity(texts, table, parts);
}

std::string cross_section(const Grid& grid, const nb::dict& options,
                          const std::optional<std::vector<std::string>>& vary) {
  const xsec::Process process = process_from(options, grid.metadata());
  const xsec::Request request = request_from(options, grid);
  const nb::gil_scoped_release unlocked;
  xsec::Report report = xsec::report_of(grid, process, request);
  if (vary) {
    const VariationSizes sizes = parse_sizes(*vary);
    report.sensitivities =
        xsec::sensitivities(grid, varied_grids(grid, sizes, request.threads, request.progress),
                            sizes, process, request);
  }
  return to_json(report).text();
}

// Without a degree, the masses are the edges of bins.
nb::tuple weights(const Grid& grid, const nb::dict& options, const Numbers& masses,
                  std::optional<int> degree, bool with_isr) {
  const xsec::Request request = request_from(options, grid);
  xsec::Weights found;
  {
    const nb::gil_scoped_release unlocked;
    found = degree ? xsec::response(grid, request, to_vector(masses), *degree, with_isr)
                   : xsec::spectrum(grid, request, to_vector(masses), with_isr);
  }
  return nb::make_tuple(to_numpy(std::move(found.values)), found.warnings);
}

}  // namespace

void bind_cross_sections(nb::module_& module) {
  module.def("xsec", cross_section, nb::arg(), nb::arg(), nb::arg().none());
  module.def("weights", weights, nb::arg(), nb::arg(), nb::arg(), nb::arg().none(), nb::arg());
}

}  // namespace beamgrid::python
