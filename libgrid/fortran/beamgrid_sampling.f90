! Integrals over a grid, and events from it. Compile this file after beamgrid.f90.
! beamgrid/sampling.hpp explains each call.
!
! A draw takes one point or many. For one, `random` is a vector of numbers that are uniform in
! [0, 1], a pair such as x(2) is beam +1 and then beam -1, and the rest are scalars. For many, each
! argument has one more axis, the last: random(3, points), x(2, points), weight(points).
! A parton or particle that is left out is the beam's own lepton.
module beamgrid_sampling
  use, intrinsic :: iso_c_binding
  use beamgrid, only: beamgrid_grid
  use beamgrid_internal, only: c_close, require, status_of, too_short
  implicit none
  private
  public :: beamgrid_mapping, beamgrid_recovery, beamgrid_spectrum, beamgrid_integral_below

  integer(c_int), parameter, public :: beamgrid_own_lepton = 0
  integer(c_int), parameter, public :: beamgrid_any_component = -1

  ! Each of these may outlive its grid, and threads may share it. Close just one of its copies.
  type :: beamgrid_mapping
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure, non_overridable :: open => mapping_open
    procedure, non_overridable :: close => mapping_close
    procedure, non_overridable :: gamma => mapping_gamma
    procedure, non_overridable :: endpoint => mapping_endpoint
    procedure, non_overridable :: resonant => mapping_resonant
    procedure, non_overridable :: adapted => mapping_adapted
    procedure, non_overridable :: open_favouring => mapping_open_favouring
    procedure, non_overridable :: weight_at => mapping_weight_at
  end type

  type :: beamgrid_recovery
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure, non_overridable :: open => recovery_open
    procedure, non_overridable :: close => recovery_close
    procedure, non_overridable :: draw => recovery_draw
  end type

  type :: beamgrid_spectrum
    type(c_ptr) :: handle = c_null_ptr
  contains
    procedure, non_overridable :: open => spectrum_open
    procedure, non_overridable :: close => spectrum_close
    procedure, non_overridable :: weight => spectrum_weight
    procedure, non_overridable :: draw => spectrum_draw
  end type

  interface
    type(c_ptr) function c_mapping_open(grid, plus, minus, mu2) &
        bind(C, name="beamgrid_mapping_open")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: plus, minus
      real(c_double), value :: mu2
    end function
    type(c_ptr) function c_mapping_open_for(grid, gamma, plus, minus, mu2) &
        bind(C, name="beamgrid_mapping_open_for")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: plus, minus
      real(c_double), value :: gamma, mu2
    end function
    integer(c_int) function c_gamma(mapping, beam, gamma) bind(C, name="beamgrid_mapping_gamma")
      import
      type(c_ptr), value :: mapping
      integer(c_int), value :: beam
      real(c_double), intent(out) :: gamma
    end function
    integer(c_int) function c_endpoint(mapping, count, random, tau0, component, x, omx, log_omx, &
        weight) bind(C, name="beamgrid_mapping_endpoint")
      import
      type(c_ptr), value :: mapping, random, tau0, component, x, omx, log_omx, weight
      integer(c_size_t), value :: count
    end function
    type(c_ptr) function c_favouring(mapping, tau0, mass, width, sqrt_s, small_masses) &
        bind(C, name="beamgrid_mapping_favouring")
      import
      type(c_ptr), value :: mapping
      real(c_double), value :: tau0, mass, width, sqrt_s
      integer(c_int), value :: small_masses
    end function
    integer(c_int) function c_resonant(mapping, mass, width, count, random, tau0, sqrt_s, &
        component, x, omx, log_omx, weight) bind(C, name="beamgrid_mapping_resonant")
      import
      type(c_ptr), value :: mapping, random, tau0, sqrt_s, component, x, omx, log_omx, weight
      real(c_double), value :: mass, width
      integer(c_size_t), value :: count
    end function
    integer(c_int) function c_weight_at(mapping, count, component, x, omx, log_omx, weight, mu2, &
        new_weight) bind(C, name="beamgrid_mapping_weight_at")
      import
      type(c_ptr), value :: mapping, component, x, omx, log_omx, weight, mu2, new_weight
      integer(c_size_t), value :: count
    end function
    type(c_ptr) function c_recovery_open(grid, plus, minus) bind(C, name="beamgrid_recovery_open")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: plus, minus
    end function
    integer(c_int) function c_recovery_draw(recovery, count, random, x, omx, mu2, known, &
        component, y, omy, z, omz, weight) bind(C, name="beamgrid_recovery_draw")
      import
      type(c_ptr), value :: recovery, random, x, omx, mu2, known, component, y, omy, z, omz, weight
      integer(c_size_t), value :: count
    end function
    integer(c_int) function c_spectrum_weight(spectrum, weight) &
        bind(C, name="beamgrid_spectrum_weight")
      import
      type(c_ptr), value :: spectrum
      real(c_double), intent(out) :: weight
    end function
    integer(c_int) function c_spectrum_draw(spectrum, count, random, component, y, omy, spread) &
        bind(C, name="beamgrid_spectrum_draw")
      import
      type(c_ptr), value :: spectrum, random, component, y, omy, spread
      integer(c_size_t), value :: count
    end function
    integer(c_int) function c_integral_below(grid, beam, parton, x, omx, mu2, integral) &
        bind(C, name="beamgrid_integral_below")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: beam, parton
      real(c_double), value :: x, omx, mu2
      real(c_double), intent(out) :: integral(*)
    end function
  end interface

  procedure(c_endpoint), bind(C, name="beamgrid_mapping_adapted") :: c_adapted
  procedure(c_recovery_open), bind(C, name="beamgrid_spectrum_open") :: c_spectrum_open
  procedure(c_close), bind(C, name="beamgrid_mapping_close") :: c_mapping_close
  procedure(c_close), bind(C, name="beamgrid_recovery_close") :: c_recovery_close
  procedure(c_close), bind(C, name="beamgrid_spectrum_close") :: c_spectrum_close

  character(*), parameter :: wrong_shape = "the arrays must be for one number of points, " // &
    "with the pair or the random numbers of a point along their first axis"

contains

  ! Without `gamma` the exponent is the natural one. Every `open` first closes what was open.
  integer function mapping_open(mapping, grid, mu2, parton_plus, parton_minus, gamma) result(status)
    class(beamgrid_mapping), intent(inout) :: mapping
    type(beamgrid_grid), intent(in) :: grid
    real(c_double), value :: mu2
    integer(c_int), intent(in), optional :: parton_plus, parton_minus
    real(c_double), intent(in), optional :: gamma
    call mapping%close()
    if (present(gamma)) then
      mapping%handle = &
        c_mapping_open_for(grid%handle, gamma, code(parton_plus), code(parton_minus), mu2)
    else
      mapping%handle = c_mapping_open(grid%handle, code(parton_plus), code(parton_minus), mu2)
    end if
    status = status_of(mapping%handle)
  end function

  subroutine mapping_close(mapping)
    class(beamgrid_mapping), intent(inout) :: mapping
    call c_mapping_close(mapping%handle)
    mapping%handle = c_null_ptr
  end subroutine

  integer function mapping_gamma(mapping, beam, gamma) result(status)
    class(beamgrid_mapping), intent(in) :: mapping
    integer(c_int), value :: beam
    real(c_double), intent(out) :: gamma
    status = c_gamma(mapping%handle, beam, gamma)
  end function

  ! Takes 3 random numbers a point. Only weight_at needs the pair log_omx.
  integer function mapping_endpoint(mapping, random, tau0, component, x, omx, weight, log_omx) &
      result(status)
    class(beamgrid_mapping), intent(in) :: mapping
    real(c_double), intent(in), contiguous, target :: random(..), tau0(..)
    integer(c_int), intent(out), contiguous, target :: component(..)
    real(c_double), intent(out), contiguous, target :: x(..), omx(..), weight(..)
    real(c_double), intent(out), contiguous, target, optional :: log_omx(..)
    status = map_points(c_endpoint, mapping, random, tau0, component, x, omx, weight, log_omx)
  end function

  ! The same, with points that follow the luminosity, and nearly equal weights.
  integer function mapping_adapted(mapping, random, tau0, component, x, omx, weight, log_omx) &
      result(status)
    class(beamgrid_mapping), intent(in) :: mapping
    real(c_double), intent(in), contiguous, target :: random(..), tau0(..)
    integer(c_int), intent(out), contiguous, target :: component(..)
    real(c_double), intent(out), contiguous, target :: x(..), omx(..), weight(..)
    real(c_double), intent(out), contiguous, target, optional :: log_omx(..)
    status = map_points(c_adapted, mapping, random, tau0, component, x, omx, weight, log_omx)
  end function

  ! Opens a mapping like `plain` whose adapted points above tau0 favour a resonance (in GeV), unless
  ! its mass is 0, and small masses if asked.
  integer function mapping_open_favouring(mapping, plain, tau0, mass, width, sqrt_s, small_masses) &
      result(status)
    class(beamgrid_mapping), intent(inout) :: mapping
    type(beamgrid_mapping), intent(in) :: plain
    real(c_double), value :: tau0, mass, width, sqrt_s
    logical, intent(in) :: small_masses
    call mapping%close()
    mapping%handle = c_favouring(plain%handle, tau0, mass, width, sqrt_s, merge(1, 0, small_masses))
    status = status_of(mapping%handle)
  end function

  integer function map_points(draw, mapping, random, tau0, component, x, omx, weight, log_omx) &
      result(status)
    procedure(c_endpoint) :: draw
    class(beamgrid_mapping), intent(in) :: mapping
    real(c_double), intent(in), contiguous, target :: random(..), tau0(..)
    integer(c_int), intent(out), contiguous, target :: component(..)
    real(c_double), intent(out), contiguous, target :: x(..), omx(..), weight(..)
    real(c_double), intent(out), contiguous, target, optional :: log_omx(..)
    integer(c_size_t) :: n
    n = size(weight, kind=c_size_t)
    status = require(all([fits(n, 3, random), fits(n, 1, tau0), fits(n, 1, component), &
      fits(n, 2, x), fits(n, 2, omx), fits(n, 2, log_omx)]), wrong_shape)
    if (status == 0) status = draw(mapping%handle, n, at(random), at(tau0), at(component), at(x), &
      at(omx), at(log_omx), at(weight))
  end function

  ! Takes 4 random numbers a point. mass, width and sqrt_s are in GeV.
  integer function mapping_resonant(mapping, mass, width, random, tau0, sqrt_s, component, x, omx, &
      weight, log_omx) result(status)
    class(beamgrid_mapping), intent(in) :: mapping
    real(c_double), value :: mass, width
    real(c_double), intent(in), contiguous, target :: random(..), tau0(..), sqrt_s(..)
    integer(c_int), intent(out), contiguous, target :: component(..)
    real(c_double), intent(out), contiguous, target :: x(..), omx(..), weight(..)
    real(c_double), intent(out), contiguous, target, optional :: log_omx(..)
    integer(c_size_t) :: n
    n = size(weight, kind=c_size_t)
    status = require(all([fits(n, 4, random), fits(n, 1, tau0), fits(n, 1, sqrt_s), &
      fits(n, 1, component), fits(n, 2, x), fits(n, 2, omx), fits(n, 2, log_omx)]), wrong_shape)
    if (status == 0) status = c_resonant(mapping%handle, mass, width, n, at(random), at(tau0), &
      at(sqrt_s), at(component), at(x), at(omx), at(log_omx), at(weight))
  end function

  ! The weight of a point of this mapping, with its densities taken at mu2.
  integer function mapping_weight_at(mapping, component, x, omx, weight, log_omx, mu2, new_weight) &
      result(status)
    class(beamgrid_mapping), intent(in) :: mapping
    integer(c_int), intent(in), contiguous, target :: component(..)
    real(c_double), intent(in), contiguous, target :: x(..), omx(..), weight(..), log_omx(..), &
      mu2(..)
    real(c_double), intent(out), contiguous, target :: new_weight(..)
    integer(c_size_t) :: n
    n = size(weight, kind=c_size_t)
    status = require(all([fits(n, 1, component), fits(n, 2, x), fits(n, 2, omx), &
      fits(n, 2, log_omx), fits(n, 1, mu2), fits(n, 1, new_weight)]), wrong_shape)
    if (status == 0) status = c_weight_at(mapping%handle, n, at(component), at(x), at(omx), &
      at(log_omx), at(weight), at(mu2), at(new_weight))
  end function

  integer function recovery_open(recovery, grid, parton_plus, parton_minus) result(status)
    class(beamgrid_recovery), intent(inout) :: recovery
    type(beamgrid_grid), intent(in) :: grid
    integer(c_int), intent(in), optional :: parton_plus, parton_minus
    call recovery%close()
    recovery%handle = c_recovery_open(grid%handle, code(parton_plus), code(parton_minus))
    status = status_of(recovery%handle)
  end function

  subroutine recovery_close(recovery)
    class(beamgrid_recovery), intent(inout) :: recovery
    call c_recovery_close(recovery%handle)
    recovery%handle = c_null_ptr
  end subroutine

  ! Takes 3 random numbers a point. `known` is the point's component, or beamgrid_any_component.
  integer function recovery_draw(recovery, random, x, omx, mu2, component, y, omy, z, omz, weight, &
      known) result(status)
    class(beamgrid_recovery), intent(in) :: recovery
    real(c_double), intent(in), contiguous, target :: random(..), x(..), omx(..), mu2(..)
    integer(c_int), intent(out), contiguous, target :: component(..)
    real(c_double), intent(out), contiguous, target :: y(..), omy(..), z(..), omz(..), weight(..)
    integer(c_int), intent(in), contiguous, target, optional :: known(..)
    integer(c_size_t) :: n
    n = size(weight, kind=c_size_t)
    status = require(all([fits(n, 3, random), fits(n, 2, x), fits(n, 2, omx), fits(n, 1, mu2), &
      fits(n, 1, known), fits(n, 1, component), fits(n, 2, y), fits(n, 2, omy), fits(n, 2, z), &
      fits(n, 2, omz)]), wrong_shape)
    if (status == 0) status = c_recovery_draw(recovery%handle, n, at(random), at(x), at(omx), &
      at(mu2), at(known), at(component), at(y), at(omy), at(z), at(omz), at(weight))
  end function

  integer function spectrum_open(spectrum, grid, particle_plus, particle_minus) result(status)
    class(beamgrid_spectrum), intent(inout) :: spectrum
    type(beamgrid_grid), intent(in) :: grid
    integer(c_int), intent(in), optional :: particle_plus, particle_minus
    call spectrum%close()
    spectrum%handle = c_spectrum_open(grid%handle, code(particle_plus), code(particle_minus))
    status = status_of(spectrum%handle)
  end function

  subroutine spectrum_close(spectrum)
    class(beamgrid_spectrum), intent(inout) :: spectrum
    call c_spectrum_close(spectrum%handle)
    spectrum%handle = c_null_ptr
  end subroutine

  ! The sum of the weights of the components with these particles.
  integer function spectrum_weight(spectrum, weight) result(status)
    class(beamgrid_spectrum), intent(in) :: spectrum
    real(c_double), intent(out) :: weight
    status = c_spectrum_weight(spectrum%handle, weight)
  end function

  ! Takes 5 random numbers a point. y includes the factor `spread`, so it can lie above 1.
  integer function spectrum_draw(spectrum, random, component, y, omy, spread) result(status)
    class(beamgrid_spectrum), intent(in) :: spectrum
    real(c_double), intent(in), contiguous, target :: random(..)
    integer(c_int), intent(out), contiguous, target :: component(..)
    real(c_double), intent(out), contiguous, target :: y(..), omy(..)
    real(c_double), intent(out), contiguous, target, optional :: spread(..)
    integer(c_size_t) :: n
    n = size(component, kind=c_size_t)
    status = require(all([fits(n, 5, random), fits(n, 2, y), fits(n, 2, omy), &
      fits(n, 2, spread)]), wrong_shape)
    if (status == 0) status = c_spectrum_draw(spectrum%handle, n, at(random), at(component), &
      at(y), at(omy), at(spread))
  end function

  ! Fills the integral of phi over 1-x < omx, for each component.
  integer function beamgrid_integral_below(grid, beam, parton, x, omx, mu2, integral) result(status)
    type(beamgrid_grid), intent(in) :: grid
    integer(c_int), value :: beam, parton
    real(c_double), value :: x, omx, mu2
    real(c_double), intent(out), contiguous :: integral(:)
    status = require(size(integral) >= grid%components(), too_short)
    if (status == 0) status = c_integral_below(grid%handle, beam, parton, x, omx, mu2, integral)
  end function

  pure integer(c_int) function code(given)
    integer(c_int), intent(in), optional :: given
    code = beamgrid_own_lepton
    if (present(given)) code = given
  end function

  ! Whether an array is left out, or has `width` values for each of n points.
  logical function fits(n, width, array)
    integer(c_size_t), intent(in) :: n
    integer, intent(in) :: width
    type(*), intent(in), optional :: array(..)
    fits = .true.
    if (.not. present(array)) return
    fits = size(array, kind=c_size_t) == width * n
    if (fits .and. width > 1 .and. rank(array) > 0) fits = size(array, 1) == width
  end function

  ! The address of a contiguous array, or null if it is left out or empty.
  type(c_ptr) function at(array)
    type(*), target, optional :: array(..)
    at = c_null_ptr
    if (.not. present(array)) return
    if (size(array) > 0) at = c_loc(array)
  end function

end module beamgrid_sampling
