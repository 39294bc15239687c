// xsec, response and spectrum.
#include <algorithm>

#include "tools/front/python/jobs/jobs.hpp"
#include "tools/front/shared/composed.hpp"
#include "tools/jobs/xsec/response.hpp"
#include "tools/physics/numerics/parallel.hpp"

namespace beamgrid::python {
namespace {

std::vector<double> to_vector(const Numbers& numbers) {
  return {numbers.data(), numbers.data() + numbers.size()};
}

// Calls a function of _options.py, which raises an ArgumentError for a value of the wrong type.
template <class T, class... More>
T checked(const char* check, nb::handle value, const char* name, const More&... more) {
  const nb::object function = nb::module_::import_("beamgrid._options").attr(check);
  return nb::cast<T>(call_python(function, nb::make_tuple(value, name, more...)));
}

// Calls read(value, name) if the option is given.
template <class Read>
void take(const nb::dict& options, const char* name, const Read& read) {
  if (options.contains(name)) read(nb::object(options[name]), name);
}

void take(const nb::dict& options, const char* name, std::optional<double>& value) {
  if (options.contains(name)) value = checked<double>("number", options[name], name);
}

void take(const nb::dict& options, const char* name, int& count) {
  if (options.contains(name)) count = checked<int>("whole", options[name], name, 1, 1e4);
}

// Each beam's value may be text, as in ("photon", 11) or {"plus": "0.1%", "minus": 0.002}.
template <class T, class Parse, class... Limits>
PerBeam<T> per_beam(nb::handle value, const char* name, const Parse& parse, const char* check,
                    Limits... limits) {
  const auto pair = checked<nb::tuple>("pair", value, name);
  const auto one = [&](const nb::object& item) {
    std::string text;
    return nb::try_cast(item, text) ? parse(text) : checked<T>(check, item, name, limits...);
  };
  return {one(pair[0]), one(pair[1])};
}

// One number goes into `for_all`, and a list into `for_each`.
void take(const nb::dict& options, const char* name, std::optional<double>& for_all,
          std::vector<double>& for_each) {
  if (!options.contains(name)) return;
  if (checked<bool>("is_list", options[name], name)) {
    for_each = to_vector(checked<Numbers>("vector", options[name], name));
  } else {
    take(options, name, for_all);
  }
}

// It is not completed yet.
xsec::Request request_from(const nb::dict& options) {
  xsec::Request request{.threads = all_cores(), .progress = heeding_signals()};
  std::string text;
  take(options, "sqrt_s", [&](nb::handle value, const char* name) {
    request.energies = to_vector(checked<Numbers>("vector", value, name));
  });
  take(options, "partons", [&](nb::handle value, const char* name) {
    std::vector<PerBeam<int>> pairs;
    for (const nb::handle pair : checked<nb::list>("pairs", value, name)) {
      pairs.push_back(nb::try_cast(pair, text)
                          ? parse_partons(text)
                          : per_beam<int>(pair, name, parse_parton, "whole", -1e9, 1e9));
    }
    request.partons = pairs.front();
    request.more_partons.assign(pairs.begin() + 1, pairs.end());
  });
  take(options, "mu", [&](nb::handle value, const char* name) {
    if (nb::try_cast(value, text)) return parse_mu(text, request);
    request.mu = checked<double>("number", value, name);
  });
  take(options, "spread", [&](nb::handle value, const char* name) {
    if (nb::try_cast(value, text)) return parse_spread(text, request);
    const auto parse = [](const std::string& word) { return parse_widths(word).plus; };
    request.spread = per_beam<double>(value, name, parse, "number");
  });
  take(options, "spread_correlation", request.spread_correlation);
  take(options, "spreads", request.spread_in_gev, request.spreads);
  take(options, "min_mass", request.min_mass, request.min_masses);
  take(options, "pol_minus", request.pol_minus);
  take(options, "pol_plus", request.pol_plus);
  take(options, "threads", request.threads);
  return request;
}

TableOptions table_from(const nb::dict& options) {
  TableOptions table;
  for (const TableOption& option : table_options()) {
    take(options, option.name, [&](nb::handle value, const char* name) {
      table.*option.value = checked<std::string>("choice", value, name, option.choices);
    });
  }
  take(options, "table", table.number);
  return table;
}

// The caller keeps `function` alive. It takes an array of ŝ, and returns as many doubles.
xsec::Process process_from(nb::handle function, const TableOptions& table) {
  const auto batch = [function](std::span<double> values) {
    const GilHeld lock;
    const auto sigma = nb::cast<Numbers>(
        call_python(function, nb::make_tuple(to_numpy({values.begin(), values.end()}))));
    std::copy_n(sigma.data(), values.size(), values.begin());
  };
  return {.name = nb::cast<std::string>(function.attr("name")),
          .unit = table.sigma_unit,
          .sigma = xsec::Sigma(std::function<void(std::span<double>)>(batch))};
}

xsec::Process process_from(const nb::dict& options, int lepton) {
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
    return xsec::built_in_process(text, lepton);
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

std::string cross_section(const Grid& named, const nb::dict& options,
                          const std::optional<nb::dict>& vary) {
  const CardChanges changes = changes_from(options);
  const xsec::Process process = process_from(options, changed_lepton(named, changes));
  xsec::Request request = request_from(options);
  const auto sizes = vary ? std::optional(sizes_from(*vary)) : std::nullopt;
  const GilReleased unlocked;
  const Grid grid = changed_grid(named, changes, needs_of(request, process, sizes));
  request = xsec::completed(request, grid.metadata());
  return to_json(varied_report(grid, process, request, sizes)).text();
}

// Calls job(grid, request) without the GIL, on the grid that the options ask for.
template <class Job>
auto on_grid(const Grid& named, const nb::dict& options, double lowest_mass, const Job& job) {
  const CardChanges changes = changes_from(options);
  const xsec::Request request = request_from(options);
  const GilReleased unlocked;
  const Grid grid = changed_grid(named, changes, needs_of(request, lowest_mass));
  return job(grid, xsec::completed(request, grid.metadata()));
}

auto response_weights(const Grid& named, const nb::dict& options, const Numbers& nodes, int degree,
                      bool with_isr, const Numbers& breaks) {
  return to_numpy(
      on_grid(named, options, *nodes.data(), [&](const Grid& grid, const xsec::Request& request) {
        return xsec::response(grid, request, to_vector(nodes), degree, with_isr, to_vector(breaks));
      }));
}

auto binned_luminosity(const Grid& named, const nb::dict& options, const Numbers& edges,
                       bool with_isr) {
  return to_numpy(
      on_grid(named, options, *edges.data(), [&](const Grid& grid, const xsec::Request& request) {
        return xsec::spectrum(grid, request, to_vector(edges), with_isr);
      }));
}

nb::tuple collision_points(const Grid& named, const nb::dict& options, std::size_t count,
                           bool with_isr) {
  auto [plus, minus, weight] =
      on_grid(named, options, 0, [&](const Grid& grid, const xsec::Request& request) {
        return xsec::collisions(grid, request, count, with_isr);
      });
  return nb::make_tuple(to_numpy(std::move(plus)), to_numpy(std::move(minus)),
                        to_numpy(std::move(weight)));
}

}  // namespace

CardChanges changes_from(const nb::dict& options) {
  CardChanges changes;
  if (options.contains("isr")) changes.isr = nb::str(options["isr"]).c_str();
  if (options.contains("set")) changes.set = nb::cast<std::vector<std::string>>(options["set"]);
  return changes;
}

VariationSizes sizes_from(const nb::dict& sizes) {
  VariationSizes all;
  for (const auto [source, size] : sizes) {
    std::string text;
    set_size(
        all, nb::str(source).c_str(),
        nb::try_cast(size, text) ? parse_size(text) : checked<double>("number", size, "sizes"));
  }
  return all;
}

void bind_cross_sections(nb::module_& module) {
  module.def("xsec", cross_section, nb::arg(), nb::arg(), nb::arg().none());
  module.def("response", response_weights);
  module.def("spectrum", binned_luminosity);
  module.def("collisions", collision_points);
}

}  // namespace beamgrid::python
