! Frozen: every later release must build and pass this unchanged. It pins ../v1/grid.h5, its
! argument, and takes states from ../v4/states.h5. The values are those of its states-values.csv.
program states
  use beamgrid
  implicit none
  type(beamgrid_grid) :: grid
  character(4096) :: path
  character(:), allocatable :: id
  integer, allocatable :: partons(:)
  real(8) :: phi(1, 59), short(1, 58)

  call get_command_argument(1, path)
  if (grid%open(trim(path) // "@ffff") /= beamgrid_error_not_found) error stop 1
  if (index(beamgrid_last_error(), "0c4031ac2bdc464c") == 0) error stop 2
  if (grid%open(path(:len_trim(path) - 7) // "../v4/states.h5@40e2") /= 0) error stop 3
  if (grid%text("id", id) /= 0) error stop 4
  if (id /= "40e24243f2c6439e") error stop 5
  allocate(partons, source=grid%partons(-1))
  if (size(partons) /= 59) error stop 6
  if (grid%phi_all(-1, 0.3d0, 0.7d0, 950d0**2, short) /= beamgrid_error_argument) error stop 7
  if (grid%phi_all(-1, 0.3d0, 0.7d0, 950d0**2, phi) /= 0) error stop 8
  if (abs(sum(phi(1, :), partons == beamgrid_state(-24, 0)) / 0.010295372009623823d0 - 1) > 1d-12) &
    error stop 9
  call grid%close()
  deallocate(partons, id)
  write (*, "(a)") "passed"
end program
