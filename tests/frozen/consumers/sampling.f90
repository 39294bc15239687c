! Frozen: every later release must build and pass this unchanged. It uses all of the module
! beamgrid_sampling on ../v1/grid.h5, its argument.
program consumer
  use beamgrid
  use beamgrid_sampling
  implicit none
  real(8), parameter :: mu2 = 57600
  type(beamgrid_grid) :: grid
  character(4096) :: path
  real(8) :: integral(5), power

  call get_command_argument(1, path)
  call ok(grid%open(path), "open")
  call check_mapping()
  call check_recovery()
  call check_spectrum()
  power = 1 - 0.9359989539433268d0
  call ok(beamgrid_integral_below(grid, -1, 11, 1d0, 1d-20, 25d4, integral), "integral_below")
  call near(integral(1), 0.04732593251846827d0 * 1d-20**power / power, "the integral")
  call refused(beamgrid_integral_below(grid, -1, 11, 1d0, 0d0, mu2, integral(:4)), "fewer elements")
  call grid%close()
  print "(a)", "passed"

contains

  subroutine check_mapping()
    type(beamgrid_mapping) :: mapping
    real(8) :: gamma, p, x(2), omx(2), log_omx(2), weight, moved, luminosity
    real(8) :: random(3, 3), xs(2, 3), omxs(2, 3), cuts(3), weights(3), turned(3, 2)
    integer :: n, ns(3)
    call ok(mapping%open(grid, mu2), "mapping")
    call ok(mapping%gamma(-1, gamma), "gamma")
    call near(gamma, 0.9395325541899257d0, "the natural gamma")
    p = 1 - gamma
    call ok(mapping%endpoint([0.5d0, 0.75d0, 0d0], 0.25d0, n, x, omx, weight, log_omx), "endpoint")
    call check(n == 0, "the component")
    call near(omx(1), 0.75d0 * 0.5d0**(1 / p), "omx+")
    call near(omx(2), (1 - 0.25d0 / x(1)) * 0.75d0**(1 / p), "omx-")
    call near(log_omx(2), log(omx(2)), "log_omx")
    call ok(grid%luminosity(-11, 11, x(1), omx(1), x(2), omx(2), mu2, luminosity), "luminosity")
    call near(weight, luminosity * omx(1) / (0.5d0 * p) * omx(2) / (0.75d0 * p), "the weight")
    call ok(mapping%weight_at(n, x, omx, weight, log_omx, 25d4, moved), "weight_at")
    call check(moved > 1.01d0 * weight, "the weight at another scale")

    ! Many points.
    random = 0.3d0
    random(:, 3) = [0.5d0, 0.75d0, 0d0]
    cuts = [0.1d0, 0.2d0, 0.25d0]
    call ok(mapping%endpoint(random, cuts, ns, xs, omxs, weights), "many")
    call check(ns(3) == n .and. all(omxs(:, 3) == omx) .and. weights(3) == weight, "one of many")
    call refused(mapping%endpoint(random, cuts, ns, turned, omxs, weights), "first axis")
    call refused(mapping%endpoint(random, 0.25d0, ns, xs, omxs, weights), "number of points")

    call ok(mapping%resonant(91d0, 2.5d0, [0.5d0, 0.5d0, 0.6d0, 0.5d0], 0.01d0, 240d0, n, x, omx, &
      weight), "resonant")
    call check(abs(240 * sqrt(product(x)) - 91) < 2.5 .and. weight > 0, "the resonance")
    call ok(mapping%open(grid, mu2, 22, beamgrid_own_lepton, gamma=0.96d0), "a larger gamma")
    call ok(mapping%gamma(+1, gamma), "gamma")
    call near(gamma, 0.96d0, "that gamma")
    call mapping%close()
    call refused(mapping%gamma(+1, gamma), "null")
  end subroutine

  subroutine check_recovery()
    type(beamgrid_recovery) :: recovery
    real(8), parameter :: random(3) = [0.1d0, 0.2d0, 0d0]
    real(8), parameter :: x(2) = [0.9d0, 1d0], omx(2) = [0.1d0, 1d-20]
    real(8) :: y(2), omy(2), z(2), omz(2), weight
    integer :: n
    call refused(recovery%open(grid, parton_minus=22), "parton 22 in beam -")
    call ok(recovery%open(grid), "recovery")
    call ok(recovery%draw(random, x, omx, mu2, n, y, omy, z, omz, weight, known=3), "a known one")
    call check(n == 3 .and. weight == 1 .and. all(omy > 0), "y")
    call near(y(1) * z(1), x(1), "yz")
    call near(omy(2) + omz(2), omx(2), "1-y and 1-z")
    call ok(recovery%draw(random, x, omx, mu2, n, y, omy, z, omz, weight), "any component")
    call check(n == 0 .and. all(omz == omx), "no beamstrahlung")
    call ok(recovery%draw(random, x, omx, mu2, n, y, omy, z, omz, weight, beamgrid_any_component), &
      "any component by name")
    call recovery%close()
  end subroutine

  subroutine check_spectrum()
    type(beamgrid_spectrum) :: spectrum
    real(8) :: y(2), omy(2), factor(2), weight
    integer :: n
    call ok(spectrum%open(grid), "spectrum")
    call ok(spectrum%draw([0.5d0, 0.5d0, 0.5d0, 5d0 / 24, 1d0], n, y, omy, factor), "the beams")
    call check(n == 3, "their component")
    call near(factor(2), 0.995d0, "the spread")
    call near(erf(sqrt(10 * (1 - y(2) / factor(2)))), erf(sqrt(10d0)) / 2, "the median of y")
    call near(omy(1), 1 - y(1), "1-y")
    call ok(spectrum%open(grid, particle_plus=22, particle_minus=11), "photons")
    call ok(spectrum%weight(weight), "weight")
    call near(weight, 0.22840365984190683d0, "the photons' weight")
    call spectrum%close()
  end subroutine

  subroutine check(condition, what)
    logical, intent(in) :: condition
    character(*), intent(in) :: what
    if (.not. condition) error stop what
  end subroutine

  subroutine ok(status, what)
    integer, intent(in) :: status
    character(*), intent(in) :: what
    call check(status == beamgrid_ok, what // ": " // beamgrid_last_error())
  end subroutine

  subroutine refused(status, cause)
    integer, intent(in) :: status
    character(*), intent(in) :: cause
    call check(status == beamgrid_error_argument, cause)
    call check(index(beamgrid_last_error(), cause) > 0, cause)
  end subroutine

  subroutine near(found, expected, what)
    real(8), intent(in) :: found, expected
    character(*), intent(in) :: what
    call check(abs(found / expected - 1) < 1d-7, what)
  end subroutine

end program
