// The kernels for the luminosity of a pair of partons,
//
//     Σ_n φ̄_n+ φ̄_n- 2^(e_n+ ln(1-x+) + e_n- ln(1-x-)),    e = -κ̄ / ln 2.
//
// Each logarithm is taken once for all components, and one power serves both beams. That costs
// |ln(1-x)| ulps of accuracy, far less than the grid's error. A batch takes the same steps as one
// point, so a value does not depend on its neighbours.
#pragma once

#include "steps.hpp"

namespace beamgrid::kernels {

template <class Isa, bool Sliced>
class LuminosityKernels {
  using Step = Steps<Isa>;
  using Doubles = typename Isa::Doubles;
  using Four = typename Isa::Four;
  static constexpr std::size_t width = Step::width;

  /// The sum over pairs of blocks, the bilinear form, or the terms without their sum. `simple` is a
  /// single pair of blocks whose κ̄ is linear in ln μ², as for a ring at LL.
  enum class Form { simple, pairs, bilinear, terms };

 public:
  static LuminosityPoint point_for(const LuminosityBlocks& blocks) {
    const int degree = degree_of(blocks);
    if constexpr (!Sliced) {
      if (blocks.bilinear != nullptr)
        return Step::with_degree(
            degree, [](auto n) -> LuminosityPoint { return point<n.value, Form::bilinear>; });
      const BlockPair& first = *blocks.pairs;
      if (blocks.count == 1 && degree == 6 && first.plus.mu2.cells == 1 &&
          first.plus.kappa_terms == 2 && first.minus.kappa_terms == 2)
        return point<6, Form::simple>;
    }
    return Step::with_degree(degree,
                             [](auto n) -> LuminosityPoint { return point<n.value, Form::pairs>; });
  }

  static LuminosityPoint terms_for(const LuminosityBlocks& blocks) {
    return Step::with_degree(degree_of(blocks),
                             [](auto n) -> LuminosityPoint { return point<n.value, Form::terms>; });
  }

  static bool batch(const LuminosityBlocks& blocks, std::size_t count, Fractions plus,
                    Fractions minus, const double* mu2, double* luminosity) {
    Chunk chunk;
    if (!Step::locate_with_logs(blocks.range, count, plus, chunk.plus) ||
        !Step::locate_with_logs(blocks.range, count, minus, chunk.minus) ||
        !(Sliced ||
          Step::locate_scales(blocks.range, blocks.pairs->plus.mu2, count, mu2, chunk.scales))) {
      return false;
    }
    const std::size_t size = Step::padded(count);
    double* results = size == count ? luminosity : chunk.padded_results;
    const bool bilinear = !Sliced && blocks.bilinear != nullptr;
    if (bilinear) contract_all(*blocks.bilinear, size, chunk, results);
    for (const BlockPair* pair = blocks.pairs; !bilinear && pair != blocks.pairs + blocks.count;
         ++pair) {
      if (!pair->repeats_powers) {
        take_powers(*pair, size, chunk);
      } else if (!pair[-1].repeats_powers) {
        for (std::size_t k = 0; k < size; ++k)
          chunk.power[k] = splat<Four>(chunk.power[k][lanes - 1]);
      }
      const Turn turn{pair == blocks.pairs,
                      pair + 1 == blocks.pairs + blocks.count ? results : nullptr};
      if constexpr (Sliced) {
        Step::with_degree(degree_of(*pair),
                          [&](auto n) { add_lines<n.value>(*pair, turn, size, chunk); });
      } else {
        add_triangles(*pair, turn, size, chunk);
      }
    }
    if (size != count) __builtin_memcpy(luminosity, results, count * sizeof(double));
    return true;
  }

  static bool both_beams(const Block& plus, const Block& minus, const Range& range, double x_plus,
                         double omx_plus, double x_minus, double omx_minus, double mu2,
                         Lanes* phi) {
    const Double2 x{x_plus, x_minus};
    const Double2 omx{omx_plus, omx_minus};
    if (__builtin_expect(!inside(range, x, omx, mu2), 0)) return false;
    const Block* block[]{&plus, &minus};
    Scale scale[2]{};
    Double2 centre{};
    if constexpr (!Sliced) {
      BEAMGRID_EACH(k, 2) scale[k].cell = Step::mu2_cell_of(block[k]->mu2, mu2);
      centre = Double2{plus.mu2.centre[scale[0].cell], minus.mu2.centre[scale[1].cell]};
    }
    const Double2 t = x < omx ? x : omx;
    const Four logs = Isa::log(Isa::join(t, Double2{mu2, mu2}), Isa::join(Double2{}, centre));
    const Four log_t[]{splat<Four>(logs[0]), splat<Four>(logs[1])};
    const Double2 exponent = logarithm(x <= omx ? 1 - t : t) * -log2_e;
    Four powers[2];
    BEAMGRID_EACH(k, 2) {
      scale[k].v = splat<Four>(logs[2 + static_cast<int>(k)]);
      powers[k] = e(*block[k], scale[k]) * splat<Four>(exponent[k]);
    }
    Isa::template exp2<2>(powers);
    const Bits2 index = Step::index_of(bits(t), bits(x <= omx));
    Four phi_bar[2];
    Step::with_degree(
        plus.usual_degree == minus.usual_degree ? plus.usual_degree : 0, [&](auto n) __attribute__((
                                                                             always_inline)) {
          of_both_beams<n.value>(plus, minus, index, t, log_t, scale[0], scale[1], phi_bar);
        });
    BEAMGRID_EACH(k, 2) store(phi_bar[k] * powers[k], phi + k);
    return true;
  }

  static MappedTerms mapped_terms_for(const LuminosityBlocks& blocks) {
    return Step::with_degree(degree_of(blocks),
                             [](auto n) -> MappedTerms { return mapped_terms<n.value>; });
  }

 private:
  struct Scale {
    std::size_t cell;
    Four v;
  };

  /// The working memory of a batch. In both beams, Located::s holds ln(1-x).
  struct Chunk {
    Located plus;
    Located minus;
    Four power[chunk_size];
    Four sum[chunk_size];
    typename Step::Scales scales;
    double padded_results[chunk_size];
  };

  /// The place of a pair of blocks in the sum. `luminosity` is null for all but the last pair.
  struct Turn {
    bool first;
    double* luminosity;
  };

  BEAMGRID_INLINE int degree_of(const BlockPair& pair) {
    return pair.plus.usual_degree == pair.minus.usual_degree ? pair.plus.usual_degree : 0;
  }

  BEAMGRID_INLINE int degree_of(const LuminosityBlocks& blocks) {
    for (std::size_t k = 1; k < blocks.count; ++k) {
      if (degree_of(blocks.pairs[k]) != degree_of(*blocks.pairs)) return 0;
    }
    return degree_of(*blocks.pairs);
  }

  template <int N, Form F>
  static bool point(const LuminosityBlocks& blocks, double x_plus, double omx_plus, double x_minus,
                    double omx_minus, double mu2, double* luminosity) {
    constexpr bool simple = F == Form::simple;
    const Double2 x{x_plus, x_minus};
    const Double2 omx{omx_plus, omx_minus};
    if (__builtin_expect(!inside(blocks.range, x, omx, mu2), 0)) return false;
    const Axis& axis = blocks.pairs->plus.mu2;
    Scale scale{Sliced || simple ? 0 : Step::mu2_cell_of(axis, mu2), {}};
    const Double2 t = x < omx ? x : omx;
    const Four logs =
        Isa::log(Isa::join(t, Sliced ? t : Double2{mu2, mu2}),
                 Isa::join(Double2{}, splat<Double2>(Sliced ? 0 : axis.centre[scale.cell])));
    scale.v = splat<Four>(logs[2]);
    const Four log_t[]{splat<Four>(logs[0]), splat<Four>(logs[1])};
    Four log_omx[]{log_t[0], log_t[1]};
    const Bits2 low = bits(x <= omx);
    const Bits2 index = Step::index_of(bits(t), low);
    if (__builtin_expect(!Isa::all(~low), 0)) {
      const Double2 both = logarithm(x <= omx ? 1 - t : t);
      BEAMGRID_EACH(k, 2) log_omx[k] = splat<Four>(both[k]);
    }

    if constexpr (F == Form::bilinear) {
      const BlockPair& tables = blocks.bilinear->tables;
      Four powers[]{e(tables.plus, scale) * log_omx[0] + Four{},
                    e(tables.minus, scale) * log_omx[1] + Four{}};
      Isa::template exp2<2>(powers);
      Four phi_bar[2];
      of_both_beams<N>(tables.plus, tables.minus, index, t, log_t, scale, scale, phi_bar);
      *luminosity =
          total(contract(*blocks.bilinear, phi_bar[0] * powers[0], phi_bar[1] * powers[1]));
      return true;
    }

    Four sum{};
    Four power{};
    const BlockPair* pair = blocks.pairs;
    do {
      // The power has the longest chain of dependent operations, so it starts first.
      power = !simple && pair->repeats_powers
                  ? splat<Four>(power[lanes - 1])
                  : exp2(exponent(*pair, log_omx[0], log_omx[1], scale));
      sum = product<N>(*pair, index, t, log_t, scale) * power + (F == Form::terms ? Four{} : sum);
      if constexpr (F == Form::terms) store(sum, luminosity + lanes * (pair - blocks.pairs));
    } while (!simple && ++pair != blocks.pairs + blocks.count);
    if constexpr (F != Form::terms) *luminosity = total(sum);
    return true;
  }

  template <int N>
  static void mapped_terms(const LuminosityBlocks& blocks, const Leg& plus, const Leg& minus,
                           double log2_factor, double* terms) {
    const Double2 x{plus.x, minus.x};
    const Double2 omx{plus.omx, minus.omx};
    const Double2 smaller = x < omx ? x : omx;
    const Double2 lowest = splat<Double2>(blocks.pairs->plus.t.lowest);
    const Double2 t = smaller > lowest ? smaller : lowest;
    const Double2 logs = logarithm(t);
    const Four log_t[]{splat<Four>(logs[0]), splat<Four>(logs[1])};
    const Bits2 index = Step::index_of(bits(t), bits(x <= omx));
    Four power{};
    for (std::size_t k = 0; k < blocks.count; ++k) {
      const BlockPair& pair = blocks.pairs[k];
      if (pair.repeats_powers) {
        power = splat<Four>(power[lanes - 1]);
      } else {
        power = exponent(pair, splat<Four>(plus.log_omx), splat<Four>(minus.log_omx), Scale{}) +
                splat<Four>(log2_factor);
        Isa::template exp2<1, true>(&power);
      }
      store(product<N>(pair, index, t, log_t, Scale{}) * power, terms + lanes * k);
    }
  }

  BEAMGRID_INLINE bool inside(const Range& range, Double2 x, Double2 omx, double mu2) {
    return Isa::all(bits(x >= range.x_min) & bits(x <= load<Double2>(&constants.one)) &
                    bits(omx >= range.least_omx) &
                    bits(x + omx >= load<Double2>(&constants.least_sum)) &
                    bits(x + omx <= load<Double2>(&constants.most_sum))) &&
           (Sliced || (mu2 >= range.mu2_min && mu2 <= range.mu2_max));
  }

  BEAMGRID_INLINE Four exp2(Four z) {
    Isa::template exp2<1>(&z);
    return z;
  }

  BEAMGRID_INLINE double total(Four terms) {
    const Double2 halves = Isa::add_halves(terms);
    return halves[0] + halves[1];
  }

  /// The terms φ_i+ Σ_j w_ij φ_j-.
  BEAMGRID_INLINE Four contract(const Bilinear& form, Four plus, Four minus) {
    Four sum{};
    BEAMGRID_EACH(j, lanes)
    sum = load<Four>(form.weights + j) * splat<Four>(minus[static_cast<int>(j)]) + sum;
    return plus * sum + Four{};
  }

  template <int N>
  BEAMGRID_INLINE Four product(const BlockPair& pair, Bits2 index, Double2 t, const Four* log_t,
                               Scale scale) {
    Four phi_bar[2];
    of_both_beams<N>(pair.plus, pair.minus, index, t, log_t, scale, scale, phi_bar);
    return phi_bar[0] * phi_bar[1];
  }

  /// φ̄ of both beams at one point. Every array holds beam +, and then beam -.
  template <int N>
  BEAMGRID_INLINE void of_both_beams(const Block& plus, const Block& minus, Bits2 index, Double2 t,
                                     const Four* log_t, Scale scale_plus, Scale scale_minus,
                                     Four* phi_bar) {
    const Block* block[]{&plus, &minus};
    const std::size_t mu2_cell[]{scale_plus.cell, scale_minus.cell};
    const Lanes* c[2];
    Four u[2];
    BEAMGRID_EACH(k, 2) {
      const std::size_t cell =
          Step::template cell_of<N>(block[k]->t, static_cast<std::int64_t>(index[k]), t[k]);
      c[k] = Sliced ? Step::template line_at<N>(*block[k], cell)
                    : Step::template triangle_at<N>(*block[k], cell, mu2_cell[k]);
      u[k] = Step::template logarithmic<N>(*block[k]) ? log_t[k] : splat<Four>(t[k]);
      if (!Sliced) u[k] = u[k] - splat<Four>(block[k]->t.centre[cell]);
    }
    // Blocks of one known degree advance together.
    constexpr std::size_t group = N != 0 ? 2 : 1;
    constexpr std::size_t usual_degree = 7;
    const Four v[]{scale_plus.v, scale_minus.v};
    BEAMGRID_EACH(k, 2 / group) {
      const std::size_t degree = Step::template degree_of<N>(*block[k]);
      if constexpr (Sliced) {
        Step::template lines<group>(c + k, degree, u + k, phi_bar + k);
      } else {
        Step::template triangles<group, N != 0 ? N : usual_degree>(c + k, degree, u + k, v + k,
                                                                   phi_bar + k);
      }
    }
  }

  BEAMGRID_INLINE Four e(const Block& block, Scale scale) {
    return Sliced ? load<Four>(block.kappa_bar) : Step::kappa_bar_of(block, scale.cell, scale.v);
  }

  BEAMGRID_INLINE Four exponent(const BlockPair& pair, Four log_omx_plus, Four log_omx_minus,
                                Scale scale) {
    const Four plus = e(pair.plus, scale);
    const Four minus = e(pair.minus, scale);
    // The sum with 0 leaves the compiler no choice of which product to fuse.
    return plus * log_omx_plus + (minus * log_omx_minus + Four{});
  }

  // Here and below the pair is copied, so that the compiler knows that no store changes it.
  BEAMGRID_PASS void take_powers(const BlockPair& given, std::size_t size, Chunk& chunk) {
    const BlockPair pair = given;
    constexpr std::size_t group = Sliced ? 4 : 2;
    for (std::size_t at = 0; at < size; at += group) {
      Four z[group];
      BEAMGRID_EACH(k, group) {
        const Scale scale =
            Sliced ? Scale{}
                   : Scale{chunk.scales.cell[at + k], splat<Four>(chunk.scales.v[at + k])};
        z[k] = exponent(pair, splat<Four>(chunk.plus.s[at + k]), splat<Four>(chunk.minus.s[at + k]),
                        scale);
      }
      Isa::template exp2<group>(z);
      BEAMGRID_EACH(k, group) chunk.power[at + k] = z[k];
    }
  }

  /// Adds a pair's terms for `lanes` points. After the last pair, gives their luminosities.
  BEAMGRID_INLINE void add(const Four* plus, const Four* minus, std::size_t at, Turn turn,
                           Chunk& chunk) {
    static constexpr Four zeros[lanes]{};
    const Four* before = turn.first ? zeros : chunk.sum + at;
    Four sum[lanes];
    BEAMGRID_EACH(k, lanes) sum[k] = (plus[k] * minus[k]) * chunk.power[at + k] + before[k];
    if (turn.luminosity != nullptr) {
      BEAMGRID_EACH(k, lanes / width)
      store(Isa::sums(sum + k * width), turn.luminosity + at + k * width);
    } else {
      BEAMGRID_EACH(k, lanes) chunk.sum[at + k] = sum[k];
    }
  }

  BEAMGRID_PASS void contract_all(const Bilinear& given, std::size_t size, Chunk& chunk,
                                  double* luminosity) {
    const Bilinear form = given;
    const auto phi = [&](const Block& block, const Located& points, Four* values) {
      Step::triangles_of(block, points, chunk.scales, size, values);
      Step::times_powers(block, 1, points, chunk.scales, size, values);
    };
    Four* plus = chunk.power;
    Four* minus = chunk.sum;
    phi(form.tables.plus, chunk.plus, plus);
    phi(form.tables.minus, chunk.minus, minus);
    for (std::size_t at = 0; at < size; at += width) {
      Four terms[width];
      BEAMGRID_EACH(k, width) terms[k] = contract(form, plus[at + k], minus[at + k]);
      store(Isa::sums(terms), luminosity + at);
    }
  }

  // One block at a time, so that its cells stay in the L1 cache.
  BEAMGRID_INLINE void add_triangles(const BlockPair& pair, Turn turn, std::size_t size,
                                     Chunk& chunk) {
    Four plus[chunk_size];
    Four minus[chunk_size];
    Step::triangles_of(pair.plus, chunk.plus, chunk.scales, size, plus);
    Step::triangles_of(pair.minus, chunk.minus, chunk.scales, size, minus);
    for (std::size_t at = 0; at < size; at += lanes) add(plus + at, minus + at, at, turn, chunk);
  }

  template <int N>
  BEAMGRID_PASS void add_lines(const BlockPair& given, Turn turn, std::size_t size, Chunk& chunk) {
    const BlockPair pair = given;
    for (std::size_t at = 0; at < size; at += lanes) {
      Four plus[lanes];
      Four minus[lanes];
      Step::template lines_at<N, lanes>(pair.plus, chunk.plus, at, plus);
      Step::template lines_at<N, lanes>(pair.minus, chunk.minus, at, minus);
      add(plus, minus, at, turn, chunk);
    }
  }
};

}  // namespace beamgrid::kernels
