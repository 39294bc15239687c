! Prints, for each component of the electron's density at mu = 240 GeV: phi_bar and kappa_bar at
! 1-x = 1e-3, and the integral of phi over 1-x < 0.5.
!
!     gfortran $(pkg-config --variable=fortran_sources beamgrid) endpoint.f90 \
!         $(pkg-config --libs beamgrid) -o endpoint && ./endpoint fccee-zh-2025
program endpoint
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit
  use beamgrid
  implicit none
  integer, parameter :: beam = -1, electron = 11, steps = 10000
  real(dp), parameter :: mu2 = 240.0_dp**2, cut = 0.5_dp
  character(4096) :: name = "fccee-zh-2025"
  type(beamgrid_grid) :: grid
  real(dp), allocatable :: phi_bar(:), kappa_bar(:)
  real(dp) :: p, omx, value, total
  integer :: last, n, k

  if (command_argument_count() > 0) call get_command_argument(1, name)
  call check(grid%open(name))
  last = grid%components() - 1
  allocate (phi_bar(0:last), kappa_bar(0:last))
  call check(grid%eval(beam, electron, 1 - 1e-3_dp, 1e-3_dp, mu2, phi_bar, kappa_bar))

  do n = 0, last
    ! With 1-x = cut t**(1/p) and p = 1 - kappa_bar, phi dx = (cut**p / p) phi_bar dt.
    p = 1 - kappa_bar(n)
    total = 0
    do k = 1, steps
      omx = cut * ((k - 0.5_dp) / steps)**(1 / p)
      call check(grid%eval_component(n, beam, electron, 1 - omx, omx, mu2, phi_bar=value))
      total = total + value
    end do
    print "(i0, 2es20.12, es14.6)", n, phi_bar(n), kappa_bar(n), cut**p / p * total / steps
  end do
  call grid%close()

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status == beamgrid_ok) return
    write (error_unit, "(a)") beamgrid_last_error()
    stop 1
  end subroutine

end program
