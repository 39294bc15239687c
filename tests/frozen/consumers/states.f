C     Frozen: every later release must build and pass this unchanged.
C     It takes states from ../v4/states.h5, pinned. Its argument is
C     ../v1/grid.h5, and the value is that of ../v4/states-values.csv.
      PROGRAM STATES
      IMPLICIT NONE
      INTEGER*8 GRID
      INTEGER S, K, N, W, CODES(59)
      DOUBLE PRECISION PHI(59), FOUND
      CHARACTER*4096 PATH
      CHARACTER*16 ID

      CALL GETARG(1, PATH)
      PATH(LEN_TRIM(PATH) - 6:) = '../v4/states.h5@40e2'
      CALL BEAMGRID_F77_OPEN(GRID, PATH, S)
      CALL BEAMGRID_F77_TEXT(GRID, 'id', ID, S)
      IF (S .NE. 0 .OR. ID .NE. '40e24243f2c6439e') STOP 1
      CALL BEAMGRID_F77_PARTONS(GRID, -1, 59, CODES, N)
      CALL BEAMGRID_F77_STATE(-24, 0, W)
      CALL BEAMGRID_F77_PHI_ALL(GRID, -1, 0.3D0, 0.7D0, 902500D0,
     &  PHI, S)
      IF (S .NE. 0 .OR. N .NE. 59) STOP 2
      FOUND = 0
      DO K = 1, N
        IF (CODES(K) .EQ. W) FOUND = PHI(K)
      END DO
      IF (ABS(FOUND / 0.010295372009623823D0 - 1) .GT. 1D-12) STOP 3
      CALL BEAMGRID_F77_CLOSE(GRID)
      WRITE (*, '(A)') 'passed'
      END
