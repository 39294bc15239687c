// The Fortran behind MadGraph's hook for beams, with @KEY@ where madgraph_beams.cpp fills it in.
// MadGraph accepts further routines only if their names start with user_.
#pragma once

#include <string_view>

namespace beamgrid::madgraph_source {

inline constexpr std::string_view beams_hook = R"(@PROVENANCE@
      subroutine get_dummy_x1_x2(sjac, x, r, pbeam1, pbeam2, stot, shat)
c     Draws x+ and x-, and puts their luminosity into the Jacobian. With
c     a = -ln x and v = a+ + a-, the first number gives ln v. The second
c     gives q = +-ln(v/2a) for the smaller a, with the sign of its beam.
      implicit none
      include 'genps.inc'
      include 'nexternal.inc'
      double precision sjac, x(2), r(2), pbeam1(0:3), pbeam2(0:3), stot, shat
      double precision spole(maxinvar), swidth(maxinvar), bwjac
      common /to_brietwigner/ spole, swidth, bwjac
      double precision smallest_width
      common /narrow_width/ smallest_width
      double precision smin
      common /to_smin/ smin
      double precision cm_rap
      logical set_cm_rap
      common /to_cm_rap/ set_cm_rap, cm_rap
@COLLIDER@      double precision mu2, pole, width, u, tau, jac, log_v, q, v, share, a(2), log_a(2), omx(2), log_omx(2)
      double precision user_beamgrid_luminosity
      integer i, row, near, plus
      call user_beamgrid_check(smin, stot, plus)
c     MadGraph has mapped the first random number to tau. Undo that map,
c     but keep the factor by which MadGraph corrects a widened resonance.
      i = max(1, 3*nexternal - 9)
      pole = spole(i)
      width = swidth(i)
      u = r(1)
      if (width .gt. 0d0) then
        jac = 1d0
        call untranspole(pole, width, u, r(1), jac)
        u = min(max(u, 0d0), 1d0)
        jac = 1d0
        call transpole(pole, width, u, tau, jac)
        if (pole .gt. 0d0) then
          sjac = sjac*max(1d0, pole*smallest_width/width)
          width = max(width, pole*smallest_width)
        endif
        sjac = sjac/jac
      endif
      call user_beamgrid_mass(u, max(smin/stot, @X_MIN@), pole, width, log_v, row, sjac)
      call user_beamgrid_rapidity(r(2), row, q, sjac)
      v = exp(log_v)
      share = exp(-abs(q))/2
      near = merge(2, 1, q .lt. 0d0)
      a(near) = v*share
      log_a(near) = log_v - abs(q) - log(2d0)
      a(3 - near) = v*(1 - share)
      log_a(3 - near) = log_v + log(1 - share)
      do i = 1, 2
        x(i) = exp(-a(i))
        if (a(i) .lt. 1d-3) then
          omx(i) = a(i)*(1 - a(i)/2*(1 - a(i)/3*(1 - a(i)/4)))
          log_omx(i) = log_a(i) - a(i)/2 + a(i)**2/24
        else
          omx(i) = 1 - x(i)
          log_omx(i) = log(omx(i))
        endif
      enddo
      shat = x(1)*x(2)*stot
      mu2 = min(max(shat, @MU2_MIN@), @MU2_MAX@)
c     MadGraph writes this scale into the event, where beamgrid lhe finds it.
      q2fact = mu2
      sjac = sjac*user_beamgrid_luminosity(x, omx, log_omx, mu2, log_a(near) + log_v - v)
      if (plus .eq. 2) x = x(2:1:-1)
      set_cm_rap = .false.
      end

      logical function dummy_boostframe()
      implicit none
      dummy_boostframe = .true.
      end

      subroutine user_beamgrid_check(smin, stot, plus)
c     Finds which of MadGraph's beams is the positive one, and stops a
c     run that would give a wrong number.
      implicit none
      include 'nexternal.inc'
      include 'maxamps.inc'
      include 'cuts.inc'
      double precision smin, stot, pol(2)
      common /to_polarization/ pol
@COLLIDER@      integer idup(nexternal, maxproc, maxsproc), mothup(2, nexternal), icolup(2, nexternal, maxflow, maxsproc), i, plus, found, get_nhel1
      save found
      data found /0/
      include 'leshouche.inc'
      plus = found
      if (found .ne. 0) return
c     Two equal partons are told apart by the energies of their beams.
      plus = merge(1, 2, idup(1, 1, 1) .eq. @PLUS@)
@HELICITY_ORDER@      if (@ALIKE@ .and. (ebeam(1) - ebeam(2))*(@ENERGY_PLUS@ - @ENERGY_MINUS@) .lt. 0d0) plus = 2
      found = plus
      if (nexternal .le. 3) then
        call user_beamgrid_stop('the hook for beams has no process 2 > 1. Let the particle decay in the process.')
      endif
      if (any(idup(1, :, :) .ne. 0 .and. (idup(plus, :, :) .ne. @PLUS@ .or. idup(3 - plus, :, :) .ne. @MINUS@))) then
        call user_beamgrid_stop('it is for the partons @PLUS@ and @MINUS@, and the process has others. Generate that process, or export with other @PARTONS@.')
      endif
@HELICITY_CHECK@      if (any(lpp .ne. 9)) then
        call user_beamgrid_stop('it needs lpp1 = lpp2 = 9, as in launch.txt.')
      endif
      if (@FIXED_ENERGY@ .and. (abs(ebeam(plus)/@ENERGY_PLUS@ - 1) .gt. 1d-5 .or. abs(ebeam(3 - plus)/@ENERGY_MINUS@ - 1) .gt. 1d-5)) then
        call user_beamgrid_stop('ebeam1 and ebeam2 are not the beam energies of the grid. Take launch.txt if the process starts with the parton of the positive beam, and otherwise launch_minus_first.txt. To use its spectrum at other energies, export it with @ANY_ENERGY@.')
      endif
      if (@POL_PLUS@ .ne. @POL_MINUS@ .and. abs(pol(plus) - (@POL_MINUS@)) + abs(pol(3 - plus) - (@POL_PLUS@)) .lt. 1d-6) then
        call user_beamgrid_stop('each beam has the polarisation of the other. Take launch.txt if the process starts with the parton of the positive beam, and otherwise launch_minus_first.txt. If you mean it, export with these polarisations.')
      endif
      if (kt_durham .gt. 0d0 .or. pt_lund .gt. 0d0 .or. xqcut .gt. 0d0) then
        call user_beamgrid_stop('unless lpp = 0, MadGraph takes the measure of a hadron collider for ktdurham, ptlund and xqcut. Switch them off, and cut on the masses of pairs, as with mmjj, or in a dummy_cuts of your own.')
      endif
c     MadGraph's bound is 0 where it has not worked out what the cuts allow.
      if (@WHOLE_RANGE@ .and. smin .gt. 0d0 .and. smin/stot .lt. @X_MIN@) then
        call user_beamgrid_stop('the cuts allow masses below its x_min. Set dsqrt_shat or another cut, lower x_min, or export it with @CLAMP@ to leave them out.')
      endif
      if (@WHOLE_RANGE@ .and. @MU2_MIN@ .lt. @MU2_MAX@ .and. smin .gt. 0d0 .and. smin .lt. @MU2_MIN@) then
        call user_beamgrid_stop('its scale is the mass, and the cuts allow masses below its range of mu. Set dsqrt_shat or another cut, widen the range, or export it with @CLAMP@ to take its lowest scale there.')
      endif
      end
@STOP@
      integer function user_beamgrid_step(values, n, at)
c     The first of n rising values that is not below "at", or n + 1.
      implicit none
      integer n, low, middle
      double precision values(n), at
      low = 1
      user_beamgrid_step = n + 1
      do while (low .lt. user_beamgrid_step)
        middle = (low + user_beamgrid_step)/2
        if (values(middle) .lt. at) then
          low = middle + 1
        else
          user_beamgrid_step = middle
        endif
      enddo
      end

      subroutine user_beamgrid_invert(u, n, edge, below, total, decay, place, k, jac)
c     Inverts the distribution of a density that is constant between n
c     edges, and falls exponentially outside them at the two rates
c     "decay". "below" is its integral up to each edge. The place lies
c     in step k, which is 1 in the lower tail.
      implicit none
      integer n, k, user_beamgrid_step
      double precision u, edge(n), below(n), total, decay(2), place, jac, mass, height
      mass = u*total
      k = user_beamgrid_step(below, n, mass)
      if (k .eq. 1) then
        height = decay(1)*mass
        place = edge(1) + log(mass/below(1))/decay(1)
      else if (k .gt. n) then
        height = decay(2)*(total - mass)
        place = edge(n) - log((total - mass)/(total - below(n)))/decay(2)
      else
        height = (below(k) - below(k - 1))/(edge(k) - edge(k - 1))
        place = edge(k - 1) + (mass - below(k - 1))/height
      endif
      jac = jac*total/height
      end

      subroutine user_beamgrid_mass(u, tau0, pole, width, log_v, row, jac)
c     Draws ln v. Half of the points follow the luminosity, a quarter its
c     product with 1/tau, and a quarter its product with the resonance of
c     MadGraph's channel, if there is one.
      implicit none
      double precision u, tau0, pole, width, log_v, jac
      integer row, most, n, i, j, k, user_beamgrid_step
      parameter (most = @ROWS@ + 602)
      double precision edge(most), below(0:most), shape(3, most), made_for(3), sums(3), cut, at, tau
      integer rows(most)
      save edge, below, rows, n, made_for
@MASS_ARRAYS@      data made_for /3*-1d0/
      if (made_for(1) .ne. tau0 .or. made_for(2) .ne. pole .or. made_for(3) .ne. width) then
        made_for(1) = tau0
        made_for(2) = pole
        made_for(3) = width
        cut = log(-log(min(tau0, 1 - 1d-15)))
        n = user_beamgrid_step(edge0, @ROWS@, cut)
        edge(1:n - 1) = edge0(1:n - 1)
        edge(n) = cut
        do j = -300, 300
          if (pole .le. 0d0 .or. width .le. 0d0) exit
          at = -log(pole) + width/pole*sinh(0.1d0*j)
          if (at .le. exp(edge(1)) .or. at .ge. exp(cut)) cycle
          k = user_beamgrid_step(edge, n, log(at))
          edge(k + 1:n + 1) = edge(k:n)
          edge(k) = log(at)
          n = n + 1
        enddo
        do k = 1, n
          rows(k) = min(user_beamgrid_step(edge0, @ROWS@, edge(k)), @ROWS@)
          at = merge(1/@DECAY@, edge(k) - edge(max(k - 1, 1)), k .eq. 1)
          tau = exp(-exp(edge(k) - at/2))
          shape(1, k) = height0(rows(k))*at
          shape(2, k) = shape(1, k)/tau
          shape(3, k) = shape(2, k)
          if (pole .gt. 0d0 .and. width .gt. 0d0) shape(3, k) = shape(1, k)/((tau - pole)**2 + width**2)
        enddo
        sums = sum(shape(:, 1:n), 2)
        below(0) = 0d0
        do k = 1, n
          below(k) = below(k - 1) + shape(1, k)/sums(1)/2 + (shape(2, k)/sums(2) + shape(3, k)/sums(3))/4
        enddo
      endif
      call user_beamgrid_invert(max(1 - u, 1d-30), n, edge, below(1), below(n), (/@DECAY@, 0d0/), log_v, k, jac)
      row = rows(k)
      end

      subroutine user_beamgrid_rapidity(u, row, q, jac)
c     Draws q from the row of a step in ln v. A row has a tail, steps
c     between edges, and another tail. "below" starts as the probability
c     of each, and becomes their running sum.
      implicit none
      double precision u, q, jac
      integer row, first, last, i, k
      logical summed
      save summed
@ROW_ARRAYS@      data summed /.false./
      if (.not. summed) then
        do first = 1, @ROWS@
          do k = starts(first) + 1, starts(first + 1) - 1
            below(k) = below(k) + below(k - 1)
          enddo
        enddo
        summed = .true.
      endif
      first = starts(row)
      last = starts(row + 1) - 1
      call user_beamgrid_invert(min(max(u, 1d-15), 1 - 1d-15), last - first, edge(first), below(first), below(last), (/@DECAY_MINUS@, @DECAY_PLUS@/), q, k, jac)
      end

      double precision function user_beamgrid_luminosity(x, omx, log_omx, mu2, log_factor)
c     The sum over the components, times exp(log_factor).
      implicit none
      double precision x(2), omx(2), log_omx(2), mu2, log_factor, phi_bar(@COMPONENTS@, 2), kappa_bar(@COMPONENTS@, 2)
      integer d
      do d = 1, 2
        call user_beamgrid_density(d, x(d), omx(d), mu2, phi_bar(1, d), kappa_bar(1, d))
      enddo
      user_beamgrid_luminosity = sum(phi_bar(:, 1)*phi_bar(:, 2)*exp(log_factor - kappa_bar(:, 1)*log_omx(1) - kappa_bar(:, 2)*log_omx(2)))
      end

      subroutine user_beamgrid_density(d, x_in, omx, mu2, phi_bar, kappa_bar)
c     The density of component n is phi_bar(n)/(1-x)**kappa_bar(n), in
c     the positive beam for d = 1 and in the negative beam for d = 2.
      implicit none
      integer d
      double precision x_in, omx, mu2, phi_bar(@COMPONENTS@), kappa_bar(@COMPONENTS@)
@EVALUATOR_VARIABLES@@EVALUATOR@      end
)";

// get_nhel1(0, k) is the number of helicities that the process gives particle k, and get_nhel1(1,
// k) is the first of them.
inline constexpr std::string_view state_check =
    R"(      if (get_nhel1(0, @BEAM@) .ne. 1 .or. get_nhel1(1, @BEAM@) .ne. @HELICITY@) then
        call user_beamgrid_stop('it holds the parton @CODE@ with the helicity @HELICITY@ alone. Name that helicity in the process, as in @EXAMPLE@.')
      endif
)";

inline constexpr std::string_view sum_check = R"(      if (get_nhel1(0, @BEAM@) .eq. 1) then
        call user_beamgrid_stop('it holds the sum over the helicities of the parton @CODE@, and the process names one. Export that state with @PARTONS@.')
      endif
)";

}  // namespace beamgrid::madgraph_source
