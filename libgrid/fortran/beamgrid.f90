! The Fortran reader. Compile this file with your own compiler, and link libbeamgrid.
!
! For each beam, component and parton a grid holds the density
!
!     phi(x, mu2) = phi_bar(x, mu2) / (1-x)**kappa_bar(mu2).
!
! `beam` is +1 (the positive lepton) or -1, `parton` is a PDG code, `omx` is 1-x, and `mu2` is in
! GeV**2. Components count from 0. A function that gives `status` gives 0 or an error code, and
! beamgrid_last_error() then has the message. Nothing stops the program, and nothing prints.

! The declarations of the C interface, and the error reporting that the public modules share. This
! module is no part of the public interface.
module beamgrid_internal
  use, intrinsic :: iso_c_binding
  implicit none
  public

  character(*), parameter :: too_short = "an array has fewer elements than the grid has components"

  interface
    pure type(c_ptr) function c_version() bind(C, name="beamgrid_version")
      import
    end function
    pure type(c_ptr) function c_last_error() bind(C, name="beamgrid_last_error")
      import
    end function
    integer(c_int) function c_last_status() bind(C, name="beamgrid_last_status")
      import
    end function
    type(c_ptr) function c_open(name) bind(C, name="beamgrid_open")
      import
      character(kind=c_char), intent(in) :: name(*)
    end function
    type(c_ptr) function c_open_helicity(grid, plus, minus) bind(C, name="beamgrid_open_helicity")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: plus, minus
    end function
    subroutine c_close(grid) bind(C, name="beamgrid_close")
      import
      type(c_ptr), value :: grid
    end subroutine
    integer(c_int) function c_components(grid) bind(C, name="beamgrid_components")
      import
      type(c_ptr), value :: grid
    end function
    integer(c_int) function c_has_parton(grid, beam, parton) bind(C, name="beamgrid_has_parton")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: beam, parton
    end function
    integer(c_int) function c_partons(grid, beam, capacity, partons) &
        bind(C, name="beamgrid_partons")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: beam, capacity
      integer(c_int), intent(out), optional :: partons(*)
    end function
    ! A parton with the helicity -1, 0 or +1, which serves wherever a PDG code does.
    integer(c_int) function beamgrid_state(code, helicity) bind(C)
      import
      integer(c_int), value :: code, helicity
    end function
    type(c_ptr) function c_text(grid, key) bind(C, name="beamgrid_text")
      import
      type(c_ptr), value :: grid
      character(kind=c_char), intent(in) :: key(*)
    end function
    integer(c_int) function c_number(grid, key, number) bind(C, name="beamgrid_number")
      import
      type(c_ptr), value :: grid
      character(kind=c_char), intent(in) :: key(*)
      real(c_double), intent(out) :: number
    end function
    integer(c_int) function c_component(grid, component, weight, particle_plus, particle_minus) &
        bind(C, name="beamgrid_component")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: component
      real(c_double), intent(out), optional :: weight
      integer(c_int), intent(out), optional :: particle_plus, particle_minus
    end function
    integer(c_int) function c_eval(grid, beam, parton, x, omx, mu2, phi_bar, kappa_bar) &
        bind(C, name="beamgrid_eval")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: beam, parton
      real(c_double), value :: x, omx, mu2
      real(c_double), intent(out) :: phi_bar(*), kappa_bar(*)
    end function
    integer(c_int) function c_phi(grid, beam, parton, x, omx, mu2, phi) bind(C, name="beamgrid_phi")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: beam, parton
      real(c_double), value :: x, omx, mu2
      real(c_double), intent(out) :: phi(*)
    end function
    integer(c_int) function c_phi_all(grid, beam, x, omx, mu2, phi) bind(C, name="beamgrid_phi_all")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: beam
      real(c_double), value :: x, omx, mu2
      real(c_double), intent(out) :: phi(*)
    end function
    integer(c_int) function c_phi_bar_for(grid, gamma, beam, parton, x, omx, mu2, phi_bar) &
        bind(C, name="beamgrid_phi_bar_for")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: beam, parton
      real(c_double), value :: gamma, x, omx, mu2
      real(c_double), intent(out) :: phi_bar(*)
    end function
    integer(c_int) function c_eval_component(grid, component, beam, parton, x, omx, mu2, phi_bar, &
        kappa_bar, phi) bind(C, name="beamgrid_eval_component")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: component, beam, parton
      real(c_double), value :: x, omx, mu2
      real(c_double), intent(out), optional :: phi_bar, kappa_bar, phi
    end function
    integer(c_int) function c_luminosity(grid, parton_plus, parton_minus, x_plus, omx_plus, &
        x_minus, omx_minus, mu2, luminosity) bind(C, name="beamgrid_luminosity")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: parton_plus, parton_minus
      real(c_double), value :: x_plus, omx_plus, x_minus, omx_minus, mu2
      real(c_double), intent(out) :: luminosity
    end function
    integer(c_int) function c_eval_batch(grid, beam, parton, count, x, omx, mu2, phi_bar, &
        kappa_bar) bind(C, name="beamgrid_eval_batch")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: beam, parton
      integer(c_size_t), value :: count
      real(c_double), intent(in) :: x(*), omx(*), mu2(*)
      real(c_double), intent(out) :: phi_bar(*)
      real(c_double), intent(out), optional :: kappa_bar(*)
    end function
    integer(c_int) function c_phi_batch(grid, beam, parton, count, x, omx, mu2, phi) &
        bind(C, name="beamgrid_phi_batch")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: beam, parton
      integer(c_size_t), value :: count
      real(c_double), intent(in) :: x(*), omx(*), mu2(*)
      real(c_double), intent(out) :: phi(*)
    end function
    integer(c_int) function c_luminosity_batch(grid, parton_plus, parton_minus, count, x_plus, &
        omx_plus, x_minus, omx_minus, mu2, luminosity) bind(C, name="beamgrid_luminosity_batch")
      import
      type(c_ptr), value :: grid
      integer(c_int), value :: parton_plus, parton_minus
      integer(c_size_t), value :: count
      real(c_double), intent(in) :: x_plus(*), omx_plus(*), x_minus(*), omx_minus(*), mu2(*)
      real(c_double), intent(out) :: luminosity(*)
    end function
    type(c_ptr) function c_slice_open(grid, mu2) bind(C, name="beamgrid_slice_open")
      import
      type(c_ptr), value :: grid
      real(c_double), value :: mu2
    end function
    integer(c_int) function c_slice_eval(slice, beam, parton, count, x, omx, phi_bar, kappa_bar) &
        bind(C, name="beamgrid_slice_eval")
      import
      type(c_ptr), value :: slice
      integer(c_int), value :: beam, parton
      integer(c_size_t), value :: count
      real(c_double), intent(in) :: x(*), omx(*)
      real(c_double), intent(out) :: phi_bar(*)
      real(c_double), intent(out), optional :: kappa_bar(*)
    end function
    integer(c_int) function c_slice_luminosity(slice, parton_plus, parton_minus, count, x_plus, &
        omx_plus, x_minus, omx_minus, luminosity) bind(C, name="beamgrid_slice_luminosity")
      import
      type(c_ptr), value :: slice
      integer(c_int), value :: parton_plus, parton_minus
      integer(c_size_t), value :: count
      real(c_double), intent(in) :: x_plus(*), omx_plus(*), x_minus(*), omx_minus(*)
      real(c_double), intent(out) :: luminosity(*)
    end function
    integer(c_int) function c_refuse(cause) bind(C, name="beamgrid_fortran_refuse")
      import
      character(kind=c_char), intent(in) :: cause(*)
    end function
    pure integer(c_size_t) function c_length(text) bind(C, name="strlen")
      import
      type(c_ptr), value :: text
    end function
  end interface

  procedure(c_open), bind(C, name="beamgrid_open_clamped") :: c_open_clamped
  procedure(c_close), bind(C, name="beamgrid_slice_close") :: c_slice_close

contains

  ! Records an error of the caller's arguments as this thread's last, and gives its code.
  integer function refuse(cause) result(status)
    character(*), intent(in) :: cause
    status = c_refuse(cause // c_null_char)
  end function

  ! 0 if a condition on the caller's arguments holds. It is short, so that compilers inline it.
  integer function require(holds, cause) result(status)
    logical, intent(in) :: holds
    character(*), intent(in) :: cause
    status = 0
    if (.not. holds) status = refuse(cause)
  end function

  ! 0 for a pointer that C gave, or the code of the failure for which it gave none.
  integer function status_of(pointer) result(status)
    type(c_ptr), intent(in) :: pointer
    status = 0
    if (.not. c_associated(pointer)) status = c_last_status()
  end function

  ! The length is not deferred, because gfortran keeps a deferred length where threads share it.
  function from_c(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(c_length(pointer)) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: k
    call c_f_pointer(pointer, letters, [len(text)])
    do k = 1, len(text)
      text(k:k) = letters(k)
    end do
  end function

end module beamgrid_internal

module beamgrid
  use, intrinsic :: iso_c_binding
  use beamgrid_internal
  implicit none
  private
  public :: beamgrid_grid, beamgrid_slice, beamgrid_version, beamgrid_last_error, beamgrid_state

  integer, parameter, public :: beamgrid_ok = 0
  integer, parameter, public :: beamgrid_error_range = 1     ! a point outside the grid, or a NaN
  integer, parameter, public :: beamgrid_error_argument = 2  ! such as an array that is too short
  integer, parameter, public :: beamgrid_error_not_found = 3 ! no such grid
  integer, parameter, public :: beamgrid_error_file = 4      ! not a grid, or a damaged one
  integer, parameter, public :: beamgrid_error_other = 5     ! such as a lack of memory

  ! An open grid, which any number of threads may share. A copy is the same grid: close just one.
  type :: beamgrid_grid
    type(c_ptr) :: handle = c_null_ptr ! for calls to the C interface
    integer, private :: n = 0
  contains
    procedure, non_overridable :: open => grid_open
    procedure, non_overridable :: open_helicity => grid_open_helicity
    procedure, non_overridable :: close => grid_close
    procedure, non_overridable :: components => grid_components
    procedure, non_overridable :: has_parton => grid_has_parton
    procedure, non_overridable :: partons => grid_partons
    procedure, non_overridable :: text => grid_text
    procedure, non_overridable :: number => grid_number
    procedure, non_overridable :: component => grid_component
    procedure, non_overridable :: eval => grid_eval
    procedure, non_overridable :: phi => grid_phi
    procedure, non_overridable :: phi_all => grid_phi_all
    procedure, non_overridable :: phi_bar_for => grid_phi_bar_for
    procedure, non_overridable :: eval_component => grid_eval_component
    procedure, non_overridable :: luminosity => grid_luminosity
    procedure, non_overridable :: eval_batch => grid_eval_batch
    procedure, non_overridable :: phi_batch => grid_phi_batch
    procedure, non_overridable :: luminosity_batch => grid_luminosity_batch
  end type

  ! A grid fixed at one scale, where it is fastest. It may outlive the grid.
  type :: beamgrid_slice
    type(c_ptr) :: handle = c_null_ptr
    integer, private :: n = 0
  contains
    procedure, non_overridable :: open => slice_open
    procedure, non_overridable :: close => slice_close
    procedure, non_overridable :: eval => slice_eval
    procedure, non_overridable :: eval_batch => slice_eval_batch
    procedure, non_overridable :: luminosity => slice_luminosity
    procedure, non_overridable :: luminosity_batch => slice_luminosity_batch
  end type

  character(*), parameter :: unequal = "the inputs and luminosity must have one size"
  character(*), parameter :: wrong_shape = &
    "the inputs must have one size, and phi_bar the shape (components, points)"

contains

  function beamgrid_version() result(text)
    character(c_length(c_version())) :: text
    text = from_c(c_version())
  end function

  ! The message of this thread's last failure.
  function beamgrid_last_error() result(text)
    character(c_length(c_last_error())) :: text
    text = from_c(c_last_error())
  end function

  ! Opens a file, or a name in BEAMGRID_PATH or among the installed grids, and closes what was open.
  ! With `clamp`, a point outside the grid gives the value at its edge.
  integer function grid_open(grid, name_or_path, clamp) result(status)
    class(beamgrid_grid), intent(inout) :: grid
    character(*), intent(in) :: name_or_path
    logical, intent(in), optional :: clamp
    logical :: clamped
    clamped = .false.
    if (present(clamp)) clamped = clamp
    call grid%close()
    if (clamped) then
      grid%handle = c_open_clamped(trim(name_or_path) // c_null_char)
    else
      grid%handle = c_open(trim(name_or_path) // c_null_char)
    end if
    status = status_of(grid%handle)
    grid%n = c_components(grid%handle)
  end function

  ! Makes `grid` give the helicity densities of `from` in place of phi, in both beams or in those
  ! for which `plus` or `minus` is not false. It closes what was open, and may outlive `from`.
  integer function grid_open_helicity(grid, from, plus, minus) result(status)
    class(beamgrid_grid), intent(inout) :: grid
    type(beamgrid_grid), intent(in) :: from
    logical, intent(in), optional :: plus, minus
    integer(c_int) :: flags(2)
    type(c_ptr) :: opened
    flags = 1
    if (present(plus)) flags(1) = merge(1, 0, plus)
    if (present(minus)) flags(2) = merge(1, 0, minus)
    opened = c_open_helicity(from%handle, flags(1), flags(2))
    status = status_of(opened)
    call grid%close()
    grid%handle = opened
    grid%n = c_components(opened)
  end function

  subroutine grid_close(grid)
    class(beamgrid_grid), intent(inout) :: grid
    call c_close(grid%handle)
    grid%handle = c_null_ptr
    grid%n = 0
  end subroutine

  pure integer function grid_components(grid) result(components)
    class(beamgrid_grid), intent(in) :: grid
    components = grid%n
  end function

  logical function grid_has_parton(grid, beam, parton) result(held)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), intent(in) :: beam, parton
    held = c_has_parton(grid%handle, beam, parton) /= 0
  end function

  ! The partons that a beam holds. Where it holds the states of a code, they stand in its place.
  function grid_partons(grid, beam) result(partons)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), intent(in) :: beam
    integer(c_int), allocatable :: partons(:)
    integer(c_int) :: count
    allocate(partons(c_partons(grid%handle, beam, 0)))
    count = c_partons(grid%handle, beam, size(partons), partons)
  end function

  ! The keys of text and number are those of beamgrid.h.
  integer function grid_text(grid, key, text) result(status)
    class(beamgrid_grid), intent(in) :: grid
    character(*), intent(in) :: key
    character(:), allocatable, intent(out) :: text
    type(c_ptr) :: pointer
    pointer = c_text(grid%handle, trim(key) // c_null_char)
    status = status_of(pointer)
    text = ""
    if (status == 0) text = from_c(pointer)
  end function

  integer function grid_number(grid, key, number) result(status)
    class(beamgrid_grid), intent(in) :: grid
    character(*), intent(in) :: key
    real(c_double), intent(out) :: number
    status = c_number(grid%handle, trim(key) // c_null_char, number)
  end function

  ! A component's weight, and the PDG codes of the particles that leave beam dynamics in it.
  integer function grid_component(grid, component, weight, particle_plus, particle_minus) &
      result(status)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), intent(in) :: component
    real(c_double), intent(out), optional :: weight
    integer(c_int), intent(out), optional :: particle_plus, particle_minus
    status = c_component(grid%handle, component, weight, particle_plus, particle_minus)
  end function

  ! This and the next two fill one value for each component.
  integer function grid_eval(grid, beam, parton, x, omx, mu2, phi_bar, kappa_bar) result(status)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), value :: beam, parton
    real(c_double), value :: x, omx, mu2
    real(c_double), intent(out), contiguous :: phi_bar(:), kappa_bar(:)
    status = require(min(size(phi_bar), size(kappa_bar)) >= grid%n, too_short)
    if (status == 0) status = c_eval(grid%handle, beam, parton, x, omx, mu2, phi_bar, kappa_bar)
  end function

  integer function grid_phi(grid, beam, parton, x, omx, mu2, phi) result(status)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), value :: beam, parton
    real(c_double), value :: x, omx, mu2
    real(c_double), intent(out), contiguous :: phi(:)
    status = require(size(phi) >= grid%n, too_short)
    if (status == 0) status = c_phi(grid%handle, beam, parton, x, omx, mu2, phi)
  end function

  ! Fills phi(component, k) for each parton or state k of grid%partons(beam).
  integer function grid_phi_all(grid, beam, x, omx, mu2, phi) result(status)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), value :: beam
    real(c_double), value :: x, omx, mu2
    real(c_double), intent(out), contiguous :: phi(:, :)
    logical :: fits
    fits = size(phi, 2) >= c_partons(grid%handle, beam, 0)
    status = require((fits .and. size(phi, 1) == grid%n) .or. .not. c_associated(grid%handle), &
      "phi must have the shape (components, partons)")
    if (status == 0) status = c_phi_all(grid%handle, beam, x, omx, mu2, phi)
  end function

  ! phi (1-x)**gamma, for a gamma that is at least every kappa_bar.
  integer function grid_phi_bar_for(grid, gamma, beam, parton, x, omx, mu2, phi_bar) result(status)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), value :: beam, parton
    real(c_double), value :: gamma, x, omx, mu2
    real(c_double), intent(out), contiguous :: phi_bar(:)
    status = require(size(phi_bar) >= grid%n, too_short)
    if (status == 0) status = c_phi_bar_for(grid%handle, gamma, beam, parton, x, omx, mu2, &
      phi_bar)
  end function

  integer function grid_eval_component(grid, component, beam, parton, x, omx, mu2, phi_bar, &
      kappa_bar, phi) result(status)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), value :: component, beam, parton
    real(c_double), value :: x, omx, mu2
    real(c_double), intent(out), optional :: phi_bar, kappa_bar, phi
    status = c_eval_component(grid%handle, component, beam, parton, x, omx, mu2, phi_bar, &
      kappa_bar, phi)
  end function

  ! The sum over components of phi+(x+) phi-(x-).
  integer function grid_luminosity(grid, parton_plus, parton_minus, x_plus, omx_plus, x_minus, &
      omx_minus, mu2, luminosity) result(status)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), value :: parton_plus, parton_minus
    real(c_double), value :: x_plus, omx_plus, x_minus, omx_minus, mu2
    real(c_double), intent(out) :: luminosity
    status = c_luminosity(grid%handle, parton_plus, parton_minus, x_plus, omx_plus, x_minus, &
      omx_minus, mu2, luminosity)
  end function

  ! Fills phi_bar(component, point), and kappa_bar alike.
  integer function grid_eval_batch(grid, beam, parton, x, omx, mu2, phi_bar, kappa_bar) &
      result(status)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), value :: beam, parton
    real(c_double), intent(in), contiguous :: x(:), omx(:), mu2(:)
    real(c_double), intent(out), contiguous :: phi_bar(:, :)
    real(c_double), intent(out), contiguous, optional :: kappa_bar(:, :)
    logical :: fits
    fits = all([size(omx), size(mu2), shape(phi_bar)] == [size(x), size(x), grid%n, size(x)])
    if (present(kappa_bar)) fits = fits .and. all(shape(kappa_bar) == shape(phi_bar))
    status = require(fits .or. .not. c_associated(grid%handle), &
      wrong_shape // ", as must kappa_bar")
    if (status == 0) status = c_eval_batch(grid%handle, beam, parton, size(x, kind=c_size_t), x, &
      omx, mu2, phi_bar, kappa_bar)
  end function

  ! Fills phi(component, point).
  integer function grid_phi_batch(grid, beam, parton, x, omx, mu2, phi) result(status)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), value :: beam, parton
    real(c_double), intent(in), contiguous :: x(:), omx(:), mu2(:)
    real(c_double), intent(out), contiguous :: phi(:, :)
    status = require(all([size(omx), size(mu2), shape(phi)] == [size(x), size(x), grid%n, &
      size(x)]) .or. .not. c_associated(grid%handle), wrong_shape)
    if (status == 0) status = c_phi_batch(grid%handle, beam, parton, size(x, kind=c_size_t), x, &
      omx, mu2, phi)
  end function

  integer function grid_luminosity_batch(grid, parton_plus, parton_minus, x_plus, omx_plus, &
      x_minus, omx_minus, mu2, luminosity) result(status)
    class(beamgrid_grid), intent(in) :: grid
    integer(c_int), value :: parton_plus, parton_minus
    real(c_double), intent(in), contiguous :: x_plus(:), omx_plus(:), x_minus(:), omx_minus(:)
    real(c_double), intent(in), contiguous :: mu2(:)
    real(c_double), intent(out), contiguous :: luminosity(:)
    status = require(all([size(x_plus), size(omx_plus), size(x_minus), size(omx_minus), &
      size(mu2)] == size(luminosity)), unequal)
    if (status == 0) status = c_luminosity_batch(grid%handle, parton_plus, parton_minus, &
      size(luminosity, kind=c_size_t), x_plus, omx_plus, x_minus, omx_minus, mu2, luminosity)
  end function

  integer function slice_open(slice, grid, mu2) result(status)
    class(beamgrid_slice), intent(inout) :: slice
    type(beamgrid_grid), intent(in) :: grid
    real(c_double), value :: mu2
    call slice%close()
    slice%handle = c_slice_open(grid%handle, mu2)
    status = status_of(slice%handle)
    if (status == 0) slice%n = grid%n
  end function

  subroutine slice_close(slice)
    class(beamgrid_slice), intent(inout) :: slice
    call c_slice_close(slice%handle)
    slice%handle = c_null_ptr
    slice%n = 0
  end subroutine

  integer function slice_eval(slice, beam, parton, x, omx, phi_bar, kappa_bar) result(status)
    class(beamgrid_slice), intent(in) :: slice
    integer(c_int), value :: beam, parton
    real(c_double), value :: x, omx
    real(c_double), intent(out), contiguous :: phi_bar(:)
    real(c_double), intent(out), contiguous, optional :: kappa_bar(:)
    status = require(size(phi_bar) >= slice%n .and. has_room(slice, kappa_bar), too_short)
    if (status == 0) status = c_slice_eval(slice%handle, beam, parton, 1_c_size_t, [x], [omx], &
      phi_bar, kappa_bar)
  end function

  ! Fills phi_bar(component, point) and kappa_bar(component).
  integer function slice_eval_batch(slice, beam, parton, x, omx, phi_bar, kappa_bar) result(status)
    class(beamgrid_slice), intent(in) :: slice
    integer(c_int), value :: beam, parton
    real(c_double), intent(in), contiguous :: x(:), omx(:)
    real(c_double), intent(out), contiguous :: phi_bar(:, :)
    real(c_double), intent(out), contiguous, optional :: kappa_bar(:)
    logical :: fits
    fits = all([size(omx), shape(phi_bar)] == [size(x), slice%n, size(x)])
    status = require(has_room(slice, kappa_bar), too_short)
    if (status == 0) status = require(fits .or. .not. c_associated(slice%handle), wrong_shape)
    if (status == 0) status = c_slice_eval(slice%handle, beam, parton, size(x, kind=c_size_t), x, &
      omx, phi_bar, kappa_bar)
  end function

  integer function slice_luminosity(slice, parton_plus, parton_minus, x_plus, omx_plus, x_minus, &
      omx_minus, luminosity) result(status)
    class(beamgrid_slice), intent(in) :: slice
    integer(c_int), value :: parton_plus, parton_minus
    real(c_double), value :: x_plus, omx_plus, x_minus, omx_minus
    real(c_double), intent(out) :: luminosity
    real(c_double) :: one(1)
    one = 0
    status = c_slice_luminosity(slice%handle, parton_plus, parton_minus, 1_c_size_t, [x_plus], &
      [omx_plus], [x_minus], [omx_minus], one)
    luminosity = one(1)
  end function

  integer function slice_luminosity_batch(slice, parton_plus, parton_minus, x_plus, omx_plus, &
      x_minus, omx_minus, luminosity) result(status)
    class(beamgrid_slice), intent(in) :: slice
    integer(c_int), value :: parton_plus, parton_minus
    real(c_double), intent(in), contiguous :: x_plus(:), omx_plus(:), x_minus(:), omx_minus(:)
    real(c_double), intent(out), contiguous :: luminosity(:)
    status = require(all([size(x_plus), size(omx_plus), size(x_minus), size(omx_minus)] == &
      size(luminosity)), unequal)
    if (status == 0) status = c_slice_luminosity(slice%handle, parton_plus, parton_minus, &
      size(luminosity, kind=c_size_t), x_plus, omx_plus, x_minus, omx_minus, luminosity)
  end function

  pure logical function has_room(slice, kappa_bar)
    type(beamgrid_slice), intent(in) :: slice
    real(c_double), intent(in), optional :: kappa_bar(:)
    has_room = .true.
    if (present(kappa_bar)) has_room = size(kappa_bar) >= slice%n
  end function

end module beamgrid
