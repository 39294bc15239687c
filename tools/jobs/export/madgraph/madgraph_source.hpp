// The Fortran that evaluates a grid for MadGraph, with @KEY@ where madgraph.cpp fills it in.
#pragma once

#include <string_view>

namespace beamgrid::madgraph_source {

inline constexpr std::string_view eepdf = R"(c     beamgrid export @STAMP@
@PROVENANCE@c
c     The density of component n is
c         @PREFIX@ / (1-x)**@PREFIX@_power.
c     MadGraph asks for all components at one point, so they are found
c     together and kept. Threads need OpenMP for their own copy.

      real*8 function @PREFIX@(x, Q2, n, parton, beam)
      implicit none
      real*8 x, Q2
      integer n, parton, beam
@KEPT@
      if (transfer(x, 0_8) .ne. x_bits .or.
     &    transfer(Q2, 0_8) .ne. Q2_bits .or.
     &    parton .ne. last_parton .or. beam .ne. last_beam) then
        call beamgrid_evaluate(x, Q2, parton, beam)
      end if
      @PREFIX@ = 0d0
      if (n .ge. 1 .and. n .le. @COMPONENTS@) @PREFIX@ = phi_bar(n)
      end

c     In each cell of t = min(x, 1-x) and of Q2, a table is a polynomial
c     in two coordinates u and v that run from -1 to 1. The leading bits
c     of t give a guess of its cell, from which the search goes up.
c     Tables with the same cells stand in pairs, for one vector to hold.
c     Density d takes the steps from steps(d), each of which finds one
c     pair. Its component n is then table(place(n, d)), or 0.
      subroutine beamgrid_evaluate(x, Q2, parton, beam)
      implicit none
      real*8 x, Q2
      integer parton, beam
      real*8 s, t, u, v, r, ln, ln_s, row, total
      real*8 table(0:2*@STEPS@), power(0:2*@STEPS@)
      integer cell, side, d, e, i, j, k, m, n, p, q, located
      integer*8 bits
@KEPT@@COLLIDER@@ARRAYS@
      if @IN_MADGRAPH@
     &  call beamgrid_check_run(parton, beam)
      if (.not. (x .ge. @X_LOW@ .and. x .le. 1d0)) then
        call beamgrid_eepdf_refuse('x', x,
     &    @X_MIN@, 1d0)
      end if
      if (.not. (Q2 .ge. @Q2_LOW@ .and.
     &           Q2 .le. @Q2_HIGH@)) then
        call beamgrid_eepdf_refuse('Q2', Q2,
     &    @Q2_MIN@, @Q2_MAX@)
      end if
      x_bits = transfer(x, bits)
      Q2_bits = transfer(Q2, bits)
      last_parton = parton
      last_beam = beam
@FIND_DENSITY@      if (d .eq. 0) then
        phi_bar = 0d0
        kappa_bar = 0d0
        return
      end if

      s = @Q2@
      bits = transfer(s, bits)
@LOGARITHM@      ln_s = ln
      located = 0
      n = 0
      do e = steps(d), steps(d + 1) - 1
      if (first(e) .ne. located) then
      located = first(e)
@FIND_V@      t = max(min(@X@, 1d0 - x), low(e))
      side = merge(1, 0, x .gt. 0.5d0)
      bits = transfer(t, bits)
      cell = guess(start(e) + side
     &  + 2*max(int(ishft(bits, -@SHIFT@)), @LOWEST_KEY@))
      do while (t .ge. cells(1, cell))
        cell = cell + 1
      end do
@LOGARITHM@@UNLESS_LINEAR@      u = (ln - cells(2, cell))*cells(3, cell)
      end if
      p = polynomial(e) + @PLACE@
      q = exponents(e) + m
!GCC$ vector
      do k = 1, 2
@PHI@      table(n + k) = total
@KAPPA@      power(n + k) = total
      end do
      n = n + 2
      end do

      table(0) = 0d0
      power(0) = 0d0
!GCC$ unroll 4
      do n = 1, @COMPONENTS@
        phi_bar(n) = factor(n, d)*table(place(n, d))
        kappa_bar(n) = power(place(n, d))
      end do
      end

      subroutine beamgrid_eepdf_refuse(what, given, low, high)
      implicit none
      character*(*) what
      real*8 given, low, high
      character*200 text
      write (text, '(2a,es24.16e3,a,es10.3e3,a,es10.3e3,2a)')
     &  what, ' =', given, ' is outside [', low, ', ', high, ']. ',
     &  '@ADVICE@'
      call beamgrid_stop(text)
      end
@CHECKS@@SLOTS@)";

/// The last point, and its values.
inline constexpr std::string_view kept =
    R"(      real*8 phi_bar(@COMPONENTS@), kappa_bar(@COMPONENTS@)
      integer*8 x_bits, Q2_bits
      integer last_parton, last_beam
      common /beamgrid_kept/ phi_bar, kappa_bar, x_bits, Q2_bits,
     &  last_parton, last_beam
      save /beamgrid_kept/
c$omp threadprivate(/beamgrid_kept/)
)";

/// A call of log would take a third of the time.
inline constexpr std::string_view logarithm =
    R"(c     ln = log(2**k * a * (1 + r)), with a from a table and |r| < 1/256.
      j = int(iand(ishft(bits, -45), 127_8)) + 1
      r = transfer(ior(iand(bits, 2_8**52 - 1), 1023*2_8**52), r)
     &  *logs(1, j) - 1d0
      ln = dble(ishft(bits, -52) - 1023)*log(2d0) + logs(2, j)
      ln = ln + (r + r*r*((r*(1d0/3) - 0.5d0) + r*r*(r*0.2d0 - 0.25d0)))
)";

inline constexpr std::string_view search_mu2_cell = R"(      m = located
      do while (s .ge. cells(1, m))
        m = m + 1
      end do
      v = (ln_s - cells(2, m))*cells(3, m)
      m = m - located
)";

inline constexpr std::string_view one_mu2_cell = R"(      m = 0
      v = (ln_s - cells(2, located))*cells(3, located)
)";

inline constexpr std::string_view gridpdfaux = R"(@PROVENANCE@
      real*8 function @PREFIX@_power(Q2, n, parton, beam)
      implicit none
      real*8 Q2
      integer n, parton, beam
@KEPT@
      if (transfer(Q2, 0_8) .ne. Q2_bits .or.
     &    parton .ne. last_parton .or. beam .ne. last_beam) then
        call beamgrid_evaluate(1d0, Q2, parton, beam)
      end if
      @PREFIX@_power = 0d0
      if (n .ge. 1 .and. n .le. @COMPONENTS@)
     &  @PREFIX@_power = kappa_bar(n)
      end

      real*8 function eepdf_tilde_factor(x, Q2, n, parton, beam)
      implicit none
      real*8 x, Q2
      integer n, parton, beam
      eepdf_tilde_factor = 1d0
      end

c     1 for a delta profile, 2 for a convolved one.
      integer function @PREFIX@_type(n, parton, beam)
      implicit none
      integer n, parton, beam
      integer d, i, j
@TYPE_ARRAYS@
      @PREFIX@_type = 0
@FIND_DENSITY@      if (d .eq. 0 .or. n .lt. 1 .or. n .gt. @COMPONENTS@) return
      @PREFIX@_type = types((d - 1)*@COMPONENTS@ + n)
      end

      integer function @COUNT@(parton, beam)
      implicit none
      integer parton, beam
      integer d
@FIND_DENSITY@      @COUNT@ = 0
      if (d .ne. 0) @COUNT@ = @COMPONENTS@
      end
)";

}  // namespace beamgrid::madgraph_source
