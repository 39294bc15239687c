! Frozen: every later release must build and pass this unchanged. It takes phi in a batch, and
! adapted points, on ../v1/grid.h5, its argument.
program consumer
  use beamgrid
  use beamgrid_sampling
  implicit none
  real(8), parameter :: random(3) = [0.3d0, 0.5d0, 0.5d0]
  type(beamgrid_grid) :: grid
  type(beamgrid_mapping) :: plain, favoured
  character(4096) :: path
  real(8) :: phi(5), batch(5, 1), x(2), omx(2), weight
  integer :: n

  call get_command_argument(1, path)
  if (grid%open(path) /= 0) stop 1
  if (grid%phi(-1, 11, 0.5d0, 0.5d0, 1d2, phi) /= 0) stop 2
  if (grid%phi_batch(-1, 11, [0.5d0], [0.5d0], [1d2], batch) /= 0) stop 3
  if (abs(batch(2, 1) / phi(2) - 1) > 1d-12) stop 4
  if (plain%open(grid, 57600d0) /= 0) stop 5
  if (plain%adapted(random, 0.01d0, n, x, omx, weight) /= 0) stop 6
  if (product(x) < 0.8d0) stop 7
  if (favoured%open_favouring(plain, 0.01d0, 91d0, 2.5d0, 240d0, .false.) /= 0) stop 8
  if (favoured%adapted(random, 0.01d0, n, x, omx, weight) /= 0) stop 9
  if (product(x) > 0.2d0) stop 10
  call favoured%close()
  call plain%close()
  call grid%close()
  print "(a)", "passed"
end program
