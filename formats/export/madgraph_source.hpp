// The Fortran of a MadGraph export, with @KEY@ where madgraph.cpp fills in the grid.
#pragma once

#include <string_view>

namespace beamgrid::madgraph_source {

inline constexpr std::string_view eepdf = R"(@PROVENANCE@c
c     The density of component n is
c         eepdf_tilde / (1-x)**eepdf_tilde_power.
c     In each cell of t = min(x, 1-x) and of Q2, eepdf_tilde is a
c     polynomial in two coordinates u and v that run from -1 to 1.
c     MadGraph asks for all components at one point, so the last cell
c     and coordinates are kept. Threads need OpenMP for their own copy.

      real*8 function eepdf_tilde(x, Q2, n, parton, beam)
      implicit none
      real*8 x, Q2
      integer n, parton, beam
      real*8 t, u, last_x
      integer cell, side, last_start
      save last_x, last_start, cell, u
c$omp threadprivate(last_x, last_start, cell, u)
c     Each density has an entry e for each component. The leading bits
c     of t give a guess of its cell, from which the search goes up.
@COMMON@@PHI_ARRAYS@      data last_x, last_start /-1d0, 0/

      if (.not. (x .ge. @X_LOW@ .and. x .le. 1d0)) then
        call beamgrid_eepdf_refuse('x', x,
     &    @X_MIN@, 1d0)
      end if
      eepdf_tilde = 0d0
@FIND_V@
      if (x .eq. last_x .and. start(e) .eq. last_start) goto 20
      last_x = x
      last_start = start(e)
      t = max(min(@X@, 1d0 - x), low(e))
      side = merge(1, 0, x .gt. 0.5d0)
      bits = transfer(t, bits)
      cell = guess(start(e) + side
     &  + 2*max(int(ishft(bits, -@SHIFT@)), @LOWEST_KEY@))
      do while (t .ge. cells(1, cell))
        cell = cell + 1
      end do
@LOGARITHM@@UNLESS_LINEAR@      u = (ln - cells(2, cell))*cells(3, cell)

   20 p = polynomial(e) + @PLACE@
@PHI@      eepdf_tilde = factor(e)*total
      end

      subroutine beamgrid_eepdf_refuse(what, given, low, high)
      implicit none
      character*(*) what
      real*8 given, low, high
      write (0, '(4a,es24.16e3,a,es10.3e3,a,es10.3e3,a)')
     &  'beamgrid: grid @NAME@',
     &  ': ', what, ' =', given, ' is outside [', low, ', ', high, '].'
      write (0, '(a)') '@ADVICE@'
      stop 2
      end
)";

/// The declarations that both interpolating functions have.
inline constexpr std::string_view common = R"(      real*8 s, v, r, ln, row, total, last_Q2
      integer d, e, i, j, m, p, last_first
      integer*8 bits
      save last_Q2, last_first, m, v
c$omp threadprivate(last_Q2, last_first, m, v)
@COMMON_ARRAYS@      data last_Q2, last_first /-1d0, 0/
)";

/// MadGraph asks for three logarithms a component, so calls of log would take half of the time.
inline constexpr std::string_view logarithm =
    R"(c     ln = log(2**k * a * (1 + r)), with a from a table and |r| < 1/256.
      j = int(iand(ishft(bits, -45), 127_8)) + 1
      r = transfer(ior(iand(bits, 2_8**52 - 1), 1023*2_8**52), r)
     &  *logs(1, j) - 1d0
      ln = dble(ishft(bits, -52) - 1023)*log(2d0) + logs(2, j)
      ln = ln + (r + r*r*((r*(1d0/3) - 0.5d0) + r*r*(r*0.2d0 - 0.25d0)))
)";

inline constexpr std::string_view find_v =
    R"(      if (.not. (Q2 .ge. @Q2_LOW@ .and.
     &           Q2 .le. @Q2_HIGH@)) then
        call beamgrid_eepdf_refuse('Q2', Q2,
     &    @Q2_MIN@, @Q2_MAX@)
      end if
@FIND_DENSITY@      if (d .eq. 0 .or. n .lt. 1 .or. n .gt. @COMPONENTS@) return
      e = (d - 1)*@COMPONENTS@ + n
      if (scales(e) .eq. 0) return

      if (Q2 .eq. last_Q2 .and. first(e) .eq. last_first) goto 10
      last_Q2 = Q2
      last_first = first(e)
      s = @Q2@
      bits = transfer(s, bits)
@LOGARITHM@@MU2_CELL@   10 continue
)";

inline constexpr std::string_view search_mu2_cell = R"(      m = first(e)
      do while (s .ge. cells(1, m))
        m = m + 1
      end do
      v = (ln - cells(2, m))*cells(3, m)
      m = m - first(e)
)";

inline constexpr std::string_view one_mu2_cell = R"(      m = 0
      v = (ln - cells(2, @MU2_INDEX@))*cells(3, @MU2_INDEX@)
)";

inline constexpr std::string_view gridpdfaux = R"(@PROVENANCE@
      real*8 function eepdf_tilde_power(Q2, n, parton, beam)
      implicit none
      real*8 Q2
      integer n, parton, beam
@COMMON@@KAPPA_ARRAYS@
      eepdf_tilde_power = 0d0
@FIND_V@
      p = polynomial(e) + m
@KAPPA@      eepdf_tilde_power = total
      end

      real*8 function eepdf_tilde_factor(x, Q2, n, parton, beam)
      implicit none
      real*8 x, Q2
      integer n, parton, beam
      eepdf_tilde_factor = 1d0
      end

c     1 for a delta profile, 2 for a convolved one.
      integer function eepdf_tilde_type(n, parton, beam)
      implicit none
      integer n, parton, beam
      integer d, i, j
@TYPE_ARRAYS@
      eepdf_tilde_type = 0
@FIND_DENSITY@      if (d .eq. 0 .or. n .lt. 1 .or. n .gt. @COMPONENTS@) return
      eepdf_tilde_type = types((d - 1)*@COMPONENTS@ + n)
      end

      integer function eepdf_n_components(parton, beam)
      implicit none
      integer parton, beam
      integer d
@GUARD@@FIND_DENSITY@      eepdf_n_components = 0
      if (d .ne. 0) eepdf_n_components = @COMPONENTS@
      end
)";

inline constexpr std::string_view guard =
    R"(c     MadGraph sums n_ee components, and would drop the others. So this
c     does not compile until n_ee in Source/eepdf.inc is large enough.
      include 'eepdf.inc'
      integer RAISE_N_EE_IN_EEPDF_INC_TO_@COMPONENTS@
      parameter (RAISE_N_EE_IN_EEPDF_INC_TO_@COMPONENTS@ = 1/(n_ee/@COMPONENTS@))
)";

inline constexpr std::string_view include =
    R"(c     For compiling this folder alone. MadGraph has its own eepdf.inc.
      integer n_ee
      parameter (n_ee = @COMPONENTS@)
)";

}  // namespace beamgrid::madgraph_source
