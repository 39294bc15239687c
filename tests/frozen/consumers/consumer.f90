! Frozen: every later release must build and pass this unchanged. It uses all of the module beamgrid
! on ../v1/grid.h5, its argument. The values are points 4 and 5 of ../v1/values.csv.
program consumer
  use, intrinsic :: iso_c_binding, only: c_associated
  use beamgrid
  implicit none
  integer, parameter :: dp = kind(1d0)
  real(dp), parameter :: x(2) = [0.999d0, 1d0], omx(2) = [1d-3, 1d-20], mu2(2) = [57600d0, 25d4]
  ! Of the electron in beam -1.
  real(dp), parameter :: phi_bar(0:4, 2) = reshape([ &
    0.044571319776178314d0, 0.02869612009025807d0, 0.5446749067322507d0, 0.5747033467944321d0, &
    0.5717895416537281d0, 0.04732593251846827d0, 0.030469608029404887d0, 0.5594517963595613d0, &
    0.5836936537278973d0, 0.5873020443275865d0], [5, 2])
  real(dp), parameter :: kappa_bar(0:4, 2) = reshape([ &
    0.9395325541899257d0, 0.9395325541899257d0, 0.6061992208565923d0, 0.4395325541899256d0, &
    0.6061992208565923d0, 0.9359989539433268d0, 0.9359989539433268d0, 0.6026656206099934d0, &
    0.4359989539433268d0, 0.6026656206099934d0], [5, 2])
  character(4096) :: path, no_grid
  type(beamgrid_grid) :: grid

  call get_command_argument(0, no_grid)
  call get_command_argument(1, path)
  call ok(grid%open(name_or_path=path))
  call check(c_associated(grid%handle) .and. index(beamgrid_version(), ".") > 0, "open")
  call check_metadata()
  call check_point(1)
  call check_point(2)
  call check_many()
  call check_errors()
  call check_slice()
  print "(a)", "passed"

contains

  subroutine check(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (.not. condition) error stop what
  end subroutine

  subroutine ok(status)
    integer, intent(in) :: status
    call check(status == beamgrid_ok, beamgrid_last_error())
  end subroutine

  elemental logical function near(found, expected)
    real(dp), intent(in) :: found, expected
    near = abs(found - expected) <= 1d-12 * abs(expected)
  end function

  subroutine check_metadata()
    character(:), allocatable :: text
    real(dp) :: number
    integer :: plus, minus
    call check(grid%components() == 5, "components")
    call check(grid%has_parton(beam=1, parton=22), "a parton that is held")
    call check(.not. grid%has_parton(-1, 22), "a parton that is not held")
    call ok(grid%text(key="name  ", text=text))
    call check(text == "frozen" .and. len(text) == 6, "text")
    call ok(grid%number(key="energy_minus", number=number))
    call check(near(number, 150d0), "number")
    call ok(grid%component(component=4, weight=number, particle_plus=plus, particle_minus=minus))
    call check(near(number, 0.22840365984190683d0) .and. plus == 22 .and. minus == 11, "component")
    call ok(grid%component(0, particle_plus=plus))
    call check(plus == -11, "a part of a component")
  end subroutine

  subroutine check_point(k)
    integer, intent(in) :: k
    real(dp) :: a(0:4), b(0:4), one(3)
    call ok(grid%eval(beam=-1, parton=11, x=x(k), omx=omx(k), mu2=mu2(k), phi_bar=a, kappa_bar=b))
    call check(all(near(a, phi_bar(:, k)) .and. near(b, kappa_bar(:, k))), "eval")
    call ok(grid%phi(-1, 11, x(k), omx(k), mu2(k), phi=a))
    call check(all(near(a, phi_bar(:, k) / omx(k)**kappa_bar(:, k))), "phi")
    call ok(grid%phi_bar_for(0.96d0, -1, 11, x(k), omx(k), mu2(k), phi_bar=b))
    call check(all(near(b, a * omx(k)**0.96d0)), "phi_bar_for")
    call ok(grid%eval_component(3, -1, 11, x(k), omx(k), mu2(k), one(1), one(2), one(3)))
    call check(all(near(one, [phi_bar(3, k), kappa_bar(3, k), a(3)])), "eval_component")
    call ok(grid%eval_component(0, -1, 11, x(k), omx(k), mu2(k), phi=one(1)))
    call check(near(one(1), a(0)), "a part of eval_component")
  end subroutine

  subroutine check_many()
    real(dp) :: a(5, 2), b(5, 2), rows(2, 5), luminosity
    call ok(grid%eval_batch(-1, 11, x, omx, mu2, phi_bar=a, kappa_bar=b))
    call check(all(near(a, phi_bar) .and. near(b, kappa_bar)), "eval_batch")
    call ok(grid%eval_batch(-1, 11, x(2:1:-1), omx(2:1:-1), mu2(2:1:-1), a))
    call check(all(near(a(:, 2:1:-1), phi_bar)), "strided points")
    call ok(grid%eval(-1, 11, x(1), omx(1), mu2(1), rows(1, :), rows(2, :)))
    call check(all(near(rows(2, :), kappa_bar(:, 1))), "strided results")
    call check(grid%eval_batch(-1, 11, x, omx, mu2, rows) == beamgrid_error_argument, "transposed")
    call ok(grid%luminosity(22, 11, x(1), omx(1), x(1), omx(1), mu2(1), luminosity=luminosity))
    call check(near(luminosity, 2.479736224460201d-7 * 37.65597267717835d0), "luminosity")
  end subroutine

  subroutine check_errors()
    type(beamgrid_grid) :: other
    real(dp) :: a(5), b(5)
    call check(grid%phi(-1, 11, 0.5d0, 0.5d0, 1d9, a) == beamgrid_error_range, "range")
    call check(index(beamgrid_last_error(), "beamgrid") == 1, "message")
    call check(grid%eval(-1, 11, x(1), omx(1), mu2(1), a, b(:4)) == beamgrid_error_argument, "short")
    call check(other%open("no such grid") == beamgrid_error_not_found, "not found")
    call check(other%open(no_grid) == beamgrid_error_file, "no grid")
    call check(other%phi(-1, 11, x(1), omx(1), mu2(1), a) == beamgrid_error_argument, "not open")
    call check(beamgrid_error_other == 5, "the last code")

    call ok(other%open(path, clamp=.true.))
    call ok(other%phi(-1, 11, 0.5d0, 0.5d0, 1d9, a))
    call ok(grid%phi(-1, 11, 0.5d0, 0.5d0, 1d6, b))
    call check(all(near(a, b)), "clamp")
    call other%close()
    call other%close()
  end subroutine

  subroutine check_slice()
    type(beamgrid_slice) :: slice
    real(dp) :: a(5, 2), b(5)
    call ok(slice%open(grid=grid, mu2=mu2(2)))
    call grid%close()
    call ok(slice%eval_batch(-1, 11, x, omx, phi_bar=a, kappa_bar=b))
    call check(all(near(a(:, 2), phi_bar(:, 2)) .and. near(b, kappa_bar(:, 2))), "slice batch")
    call ok(slice%eval(-1, 11, x(2), omx(2), phi_bar=b))
    call check(all(near(b, phi_bar(:, 2))), "slice")
    call ok(slice%eval(-1, 11, x(2), omx(2), a(:, 1), kappa_bar=b))
    call check(all(near(b, kappa_bar(:, 2))), "kappa_bar of a slice")
    call slice%close()
    call check(.not. c_associated(slice%handle), "close")
  end subroutine

end program
