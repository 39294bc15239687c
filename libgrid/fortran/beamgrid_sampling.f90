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
  use beamgrid_internal, only: c_close, refuse, status_of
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

  ! The number of points of a call, and whether all its arrays so far have that many.
  type :: batch
    integer(c_size_t) :: count
    logical :: fits = .true.
  end type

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
    type(batch) :: points
    type(c_ptr) :: at(7)
    points = batch(size(weight))
    at(1) = place(points, 3, random)
    at(2) = place(points, 1, tau0)
    at(3) = place(points, 1, component)
    at(4) = place(points, 2, x)
    at(5) = place(points, 2, omx)
    at(6) = c_null_ptr
    if (present(log_omx)) at(6) = place(points, 2, log_omx)
    at(7) = place(points, 1, weight)
    status = checked(points)
    if (status == 0) status = draw(mapping%handle, points%count, at(1), at(2), at(3), at(4), &
      at(5), at(6), at(7))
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
    type(batch) :: points
    type(c_ptr) :: at(8)
    points = batch(size(weight))
    at(1) = place(points, 4, random)
    at(2) = place(points, 1, tau0)
    at(3) = place(points, 1, sqrt_s)
    at(4) = place(points, 1, component)
    at(5) = place(points, 2, x)
    at(6) = place(points, 2, omx)
    at(7) = c_null_ptr
    if (present(log_omx)) at(7) = place(points, 2, log_omx)
    at(8) = place(points, 1, weight)
    status = checked(points)
    if (status == 0) status = c_resonant(mapping%handle, mass, width, points%count, at(1), at(2), &
      at(3), at(4), at(5), at(6), at(7), at(8))
  end function

  ! The weight of a point of this mapping, with its densities taken at mu2.
  integer function mapping_weight_at(mapping, component, x, omx, weight, log_omx, mu2, new_weight) &
      result(status)
    class(beamgrid_mapping), intent(in) :: mapping
    integer(c_int), intent(in), contiguous, target :: component(..)
    real(c_double), intent(in), contiguous, target :: x(..), omx(..), weight(..), log_omx(..), &
      mu2(..)
    real(c_double), intent(out), contiguous, target :: new_weight(..)
    type(batch) :: points
    type(c_ptr) :: at(7)
    points = batch(size(weight))
    at(1) = place(points, 1, component)
    at(2) = place(points, 2, x)
    at(3) = place(points, 2, omx)
    at(4) = place(points, 2, log_omx)
    at(5) = place(points, 1, weight)
    at(6) = place(points, 1, mu2)
    at(7) = place(points, 1, new_weight)
    status = checked(points)
    if (status == 0) status = c_weight_at(mapping%handle, points%count, at(1), at(2), at(3), &
      at(4), at(5), at(6), at(7))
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
    type(batch) :: points
    type(c_ptr) :: at(11)
    points = batch(size(weight))
    at(1) = place(points, 3, random)
    at(2) = place(points, 2, x)
    at(3) = place(points, 2, omx)
    at(4) = place(points, 1, mu2)
    at(5) = c_null_ptr
    if (present(known)) at(5) = place(points, 1, known)
    at(6) = place(points, 1, component)
    at(7) = place(points, 2, y)
    at(8) = place(points, 2, omy)
    at(9) = place(points, 2, z)
    at(10) = place(points, 2, omz)
    at(11) = place(points, 1, weight)
    status = checked(points)
    if (status == 0) status = c_recovery_draw(recovery%handle, points%count, at(1), at(2), at(3), &
      at(4), at(5), at(6), at(7), at(8), at(9), at(10), at(11))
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
    type(batch) :: points
    type(c_ptr) :: at(5)
    points = batch(size(component))
    at(1) = place(points, 5, random)
    at(2) = place(points, 1, component)
    at(3) = place(points, 2, y)
    at(4) = place(points, 2, omy)
    at(5) = c_null_ptr
    if (present(spread)) at(5) = place(points, 2, spread)
    status = checked(points)
    if (status == 0) status = c_spectrum_draw(spectrum%handle, points%count, at(1), at(2), at(3), &
      at(4), at(5))
  end function

  ! Fills the integral of phi over 1-x < omx, for each component.
  integer function beamgrid_integral_below(grid, beam, parton, x, omx, mu2, integral) result(status)
    type(beamgrid_grid), intent(in) :: grid
    integer(c_int), value :: beam, parton
    real(c_double), value :: x, omx, mu2
    real(c_double), intent(out), contiguous :: integral(:)
    if (size(integral) < grid%components()) then
      status = refuse("an array has fewer elements than the grid has components")
    else
      status = c_integral_below(grid%handle, beam, parton, x, omx, mu2, integral)
    end if
  end function

  pure integer(c_int) function code(given)
    integer(c_int), intent(in), optional :: given
    code = beamgrid_own_lepton
    if (present(given)) code = given
  end function

  ! Where a contiguous array starts. It should have `width` values for each point.
  type(c_ptr) function place(points, width, array)
    type(batch), intent(inout) :: points
    integer, intent(in) :: width
    type(*), target :: array(..)
    logical :: fits
    place = c_null_ptr
    fits = size(array, kind=c_size_t) == width * points%count
    if (fits .and. width > 1 .and. rank(array) > 0) fits = size(array, 1) == width
    if (fits .and. points%count > 0) place = c_loc(array)
    points%fits = points%fits .and. fits
  end function

  integer function checked(points) result(status)
    type(batch), intent(in) :: points
    status = 0
    if (.not. points%fits) status = refuse(wrong_shape)
  end function

end module beamgrid_sampling
