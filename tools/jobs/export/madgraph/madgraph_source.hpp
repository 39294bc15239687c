// The Fortran functions that MadGraph calls for a `pdlabel`, with @KEY@ where madgraph.cpp fills it
// in.
// They stop a run that would give a wrong number, and sum any number of components into MadGraph's
// four.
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
      if (transfer(x, 0_8) .ne. x_bits .or. transfer(Q2, 0_8) .ne. Q2_bits .or. parton .ne. last_parton .or. beam .ne. last_beam) then
        call beamgrid_evaluate(x, Q2, parton, beam)
      endif
      @PREFIX@ = 0d0
      if (n .ge. 1 .and. n .le. @COMPONENTS@) @PREFIX@ = phi_bar(n)
      end

      subroutine beamgrid_evaluate(x, Q2, parton, beam)
      implicit none
      real*8 x, Q2, x_in, omx, mu2
      integer parton, beam, d
@KEPT@@COLLIDER@@EVALUATOR_VARIABLES@
      if @IN_MADGRAPH@ call beamgrid_check_run(parton, beam)
      if (.not. (x .ge. @X_LOW@ .and. x .le. 1d0)) then
        call beamgrid_eepdf_refuse('x', x, @X_MIN@, 1d0)
      endif
      if (.not. (Q2 .ge. @Q2_LOW@ .and. Q2 .le. @Q2_HIGH@)) then
        call beamgrid_eepdf_refuse('Q2', Q2, @Q2_MIN@, @Q2_MAX@)
      endif
      x_bits = transfer(x, bits)
      Q2_bits = transfer(Q2, bits)
      last_parton = parton
      last_beam = beam
@FIND_DENSITY@      if (d .eq. 0) then
        phi_bar = 0d0
        kappa_bar = 0d0
        return
      endif

      x_in = @X@
      omx = 1d0 - x
      mu2 = @Q2@
@EVALUATOR@      end

      subroutine beamgrid_eepdf_refuse(what, given, low, high)
      implicit none
      character*(*) what
      real*8 given, low, high
      character*200 text
      write (text, '(2a,es24.16e3,a,es10.3e3,a,es10.3e3,2a)') what, ' =', given, ' is outside [', low, ', ', high, ']. ', '@ADVICE@'
      call beamgrid_stop(text)
      end
@CHECKS@@STOP@@SLOTS@)";

/// The common block that keeps the last point and its values.
inline constexpr std::string_view kept =
    R"(      real*8 phi_bar(@COMPONENTS@), kappa_bar(@COMPONENTS@)
      integer*8 x_bits, Q2_bits
      integer last_parton, last_beam
      common /beamgrid_kept/ phi_bar, kappa_bar, x_bits, Q2_bits, last_parton, last_beam
      save /beamgrid_kept/
c$omp threadprivate(/beamgrid_kept/)
)";

inline constexpr std::string_view gridpdfaux = R"(@PROVENANCE@
      real*8 function @PREFIX@_power(Q2, n, parton, beam)
      implicit none
      real*8 Q2
      integer n, parton, beam
@KEPT@
      if (transfer(Q2, 0_8) .ne. Q2_bits .or. parton .ne. last_parton .or. beam .ne. last_beam) then
        call beamgrid_evaluate(1d0, Q2, parton, beam)
      endif
      @PREFIX@_power = 0d0
      if (n .ge. 1 .and. n .le. @COMPONENTS@) @PREFIX@_power = kappa_bar(n)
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

inline constexpr std::string_view in_madgraph = "(lpp(1) .ne. 0 .or. ebeam(1) .ne. 0d0)";

inline constexpr std::string_view checks = R"(
c     Stops a run of MadGraph that would give a wrong cross section.
      subroutine beamgrid_check_run(parton, beam)
      implicit none
      integer parton, beam
      integer plus, unit, status
      character*300 text
      character*9 folder, beamgrid_process_folder
      logical checked, resonant
      common /to_ee_generatebw/ resonant
      save checked
@COLLIDER@      data checked /.false./

c     MadGraph adds up components for one process of l+ l- alone.
      if (parton .ne. beam .and. @OWN_LEPTON_ONLY@) then
        write (text, '(a,i0,a,i0,3a)') 'MadGraph asks for parton ', parton, ' in beam ', beam, ', but can use this grid only ', 'for the beams'' own leptons. Put them in the order of ', 'lpp1 and lpp2 in the process.'
        call beamgrid_stop(text)
      endif
@RESONANCE_CHECK@      if (checked) return
      checked = .true.

      folder = beamgrid_process_folder()
      if (folder .ne. ' ') then
        open (newunit=unit, file=trim(folder)//'Source/PDF/eepdf.f', action='read', iostat=status)
        if (status .eq. 0) then
          read (unit, '(a)', iostat=status) text
          close (unit)
        endif
        if (status .eq. 0 .and. text .ne. 'c     beamgrid export @STAMP@') then
          call beamgrid_stop('the run card names another density, but MadGraph has not compiled it. Delete lib/libpdf.a in the process folder, and launch again.')
        endif
        call beamgrid_check_card(trim(folder)//'Cards/run_card.dat')
      endif

      if (any(abs(lpp) .ne. @LPP@) .or. (@COMPONENTS@ .gt. 1 .and. lpp(1) .eq. lpp(2))) then
        call beamgrid_stop('it needs lpp1 = -@LPP@ and lpp2 = @LPP@, or the reverse.')
      endif
@ENERGY_CHECK@      end

c     In vector mode, a whole batch gets the 1-x of one of its points.
      subroutine beamgrid_check_card(path)
      implicit none
      character*(*) path
      character*300 line
      integer unit, status, at, points
      open (newunit=unit, file=path, action='read', iostat=status)
      if (status .ne. 0) return
      do
        read (unit, '(a)', iostat=status) line
        if (status .ne. 0) exit
        at = index(line, '=')
        if (index(adjustl(line(at + 1:)), 'vector_size') .ne. 1) cycle
        read (line(:at - 1), *, iostat=status) points
        if (status .eq. 0 .and. points .gt. 1) then
          call beamgrid_stop('with vector_size above 1, MadGraph gives a wrong cross section on this route. Export with @BEAMS_ROUTE@.')
        endif
      enddo
      close (unit)
      end

c     The path to the process folder in which MadGraph runs, or blank.
      character*9 function beamgrid_process_folder()
      implicit none
      integer depth
      logical found
      do depth = 2, 3
        beamgrid_process_folder = repeat('../', depth)
        inquire (exist=found, file=trim(beamgrid_process_folder)//'Source/PDF/eepdf.f')
        if (found) return
      enddo
      beamgrid_process_folder = ' '
      end
)";

inline constexpr std::string_view resonance_check =
    R"(      if (resonant) call beamgrid_stop('@CAUSE@')
)";

/// An energy passes if its first six digits are right, which is what `info` prints.
inline constexpr std::string_view energy_check = R"(      plus = merge(1, 2, lpp(1) .lt. 0)
      if (abs(ebeam(plus)/@ENERGY_PLUS@ - 1) .gt. 1d-5 .or. abs(ebeam(3 - plus)/@ENERGY_MINUS@ - 1) .gt. 1d-5) then
        write (text, '(4(a,f0.6),2a)') 'the run card has ebeam = ', ebeam(plus), ' for the positive lepton and ', ebeam(3 - plus), ' for the negative, but the grid needs ', @ENERGY_PLUS@, ' and ', @ENERGY_MINUS@, '. To use its spectrum at other energies, export it with ', '@ANY_ENERGY@.'
        call beamgrid_stop(text)
      endif
)";

inline constexpr std::string_view slots = R"(
c     MadGraph sums four products of the two beams, and this grid has
c     more components. So they share four slots, by which of their
c     profiles are deltas. The negative beam gives 1, and the positive
c     beam the slot's sum of products. A slot has the largest exponent
c     of its components, and "excess" is by how much theirs are smaller.
c     Any other program gets the components one by one.
      real*8 function eepdf_tilde(x, Q2, n, parton, beam)
      implicit none
      real*8 x, Q2
      integer n, parton, beam
      real*8 beamgrid_component, term, other(@COMPONENTS@), omx(2)
      common /to_ee_omx1/ omx
      integer i, j, k, plus, minus
@COLLIDER@@SLOT_ARRAYS@
      if (.not. @IN_MADGRAPH@) then
        call beamgrid_note_request(n)
        eepdf_tilde = beamgrid_component(x, Q2, n, parton, beam)
        return
      endif
      call beamgrid_check_run(parton, beam)
      eepdf_tilde = 0d0
      if (n .lt. 1 .or. n .gt. 4 .or. abs(beam) .ne. @LEPTON@) return
      plus = merge(1, 2, lpp(1) .lt. 0)
      minus = 3 - plus
c     For use_syst, MadGraph asks the negative beam about either x.
c     At NLO, rounding can take xbk above 1.
      if (.not. any(x .eq. min(xbk, 1d0) .and. abs(q2fact/Q2 - 1) .lt. 1d-9 .and. (beam .gt. 0 .or. lpp .lt. 0))) then
        call beamgrid_stop('MadGraph asks for a point that is not the current collision. With more than four components, the export can''t serve such reweighting.')
      endif
      if (beam .gt. 0) then
        if (any(slot .eq. n)) eepdf_tilde = 1d0
        return
      endif

      do k = 1, @COMPONENTS@
        other(k) = beamgrid_component(min(xbk(minus), 1d0), q2fact(minus), k, -beam, -beam)
      enddo
      do k = 1, @COMPONENTS@
        if (slot(k) .ne. n) cycle
        term = other(k)*beamgrid_component(x, Q2, k, beam, beam)
        if (excess(1, k) .gt. 0d0) term = term*omx(plus)**excess(1, k)
        if (excess(2, k) .gt. 0d0) term = term*omx(minus)**excess(2, k)
        eepdf_tilde = eepdf_tilde + term
      enddo
      end

      real*8 function eepdf_tilde_power(Q2, n, parton, beam)
      implicit none
      real*8 Q2, beamgrid_component_power
      integer n, parton, beam, beamgrid_leader
      eepdf_tilde_power = beamgrid_component_power(Q2, beamgrid_leader(n, beam), parton, beam)
      end

      integer function eepdf_tilde_type(n, parton, beam)
      implicit none
      integer n, parton, beam, beamgrid_leader, beamgrid_component_type
      eepdf_tilde_type = beamgrid_component_type(beamgrid_leader(n, beam), parton, beam)
      end

      integer function eepdf_n_components(parton, beam)
      implicit none
      integer parton, beam, beamgrid_count
@COLLIDER@      eepdf_n_components = beamgrid_count(parton, beam)
      if (@IN_MADGRAPH@) then
        eepdf_n_components = min(eepdf_n_components, 4)
      endif
      call beamgrid_note_request(eepdf_n_components)
      end

c     The component whose exponent slot n has in this beam, or 0.
      integer function beamgrid_leader(n, beam)
      implicit none
      integer n, beam, i, j
@COLLIDER@@LEADER_ARRAYS@
      beamgrid_leader = n
      if (.not. @IN_MADGRAPH@) return
      beamgrid_leader = 0
      if (n .lt. 1 .or. n .gt. 4) return
      beamgrid_leader = leader(merge(1, 2, beam .lt. 0), n)
      end

c     Stops a caller that starts again after the fourth component, and
c     has never shown that it knows of more.
      subroutine beamgrid_note_request(n)
      implicit none
      integer n, highest
      save highest
c$omp threadprivate(highest)
      data highest /0/
      if (n .eq. 1 .and. highest .eq. 4) then
        call beamgrid_stop('the caller sums 4 of its @COMPONENTS@ components, and does not set MadGraph''s to_collider.')
      endif
      highest = max(highest, n)
      end
)";

}  // namespace beamgrid::madgraph_source
