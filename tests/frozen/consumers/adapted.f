C     Frozen: every later release must build and pass this unchanged.
C     It takes phi in a batch, and adapted points, on ../v1/grid.h5,
C     its argument.
      PROGRAM ADAPTD
      IMPLICIT NONE
      INTEGER*8 GRID, PLAIN, FAVOUR
      INTEGER S, N
      DOUBLE PRECISION R(3), X(2), OMX(2), LOGOMX(2), W, A(5), B(5)
      CHARACTER*4096 PATH
      DATA R /0.3D0, 0.5D0, 0.5D0/

      CALL GETARG(1, PATH)
      CALL BEAMGRID_F77_OPEN(GRID, PATH, S)
      CALL BEAMGRID_F77_PHI(GRID, -1, 11, 0.5D0, 0.5D0, 1D2, A, S)
      CALL BEAMGRID_F77_PHI_BATCH(GRID, -1, 11, 1, 0.5D0, 0.5D0, 1D2,
     &  B, S)
      IF (S .NE. 0 .OR. ABS(B(2) / A(2) - 1) .GT. 1D-12) STOP 1
      CALL BEAMGRID_F77_MAPPING_OPEN(PLAIN, GRID, -11, 11, 57600D0, S)
      CALL BEAMGRID_F77_MAPPING_ADAPTED(PLAIN, 1, R, 0.01D0,
     &  N, X, OMX, LOGOMX, W, S)
      IF (S .NE. 0 .OR. X(1) * X(2) .LT. 0.8D0) STOP 2
      CALL BEAMGRID_F77_MAPPING_FAVOURING(FAVOUR, PLAIN, 0.01D0,
     &  91D0, 2.5D0, 240D0, 0, S)
      CALL BEAMGRID_F77_MAPPING_ADAPTED(FAVOUR, 1, R, 0.01D0,
     &  N, X, OMX, LOGOMX, W, S)
      IF (S .NE. 0 .OR. X(1) * X(2) .GT. 0.2D0) STOP 3
      CALL BEAMGRID_F77_MAPPING_CLOSE(FAVOUR)
      CALL BEAMGRID_F77_MAPPING_CLOSE(PLAIN)
      CALL BEAMGRID_F77_CLOSE(GRID)
      WRITE (*, '(A)') 'passed'
      END
