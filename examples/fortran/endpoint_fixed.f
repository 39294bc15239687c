C     The same as endpoint.f90, in fixed form and with no module.
C     Nothing checks the types here: a grid is an INTEGER*8, and every
C     real is DOUBLE PRECISION, so write 1D-3 and never 1E-3.
C
C         gfortran endpoint_fixed.f $(pkg-config --libs beamgrid)
      PROGRAM ENDPT
      IMPLICIT NONE
      INTEGER MAXN, STEPS
      DOUBLE PRECISION MU2, CUT
      PARAMETER (MAXN = 64, STEPS = 10000, MU2 = 240D0**2, CUT = 0.5D0)
      INTEGER*8 GRID
      INTEGER NCOMP, N, K, STATUS
      DOUBLE PRECISION PHIBAR(0:MAXN-1), KAPBAR(0:MAXN-1)
      DOUBLE PRECISION P, OMX, PB, KB, PHI, TOTAL
      CHARACTER*4096 NAME

      NAME = 'fccee-zh-2025'
      IF (IARGC() .GT. 0) CALL GETARG(1, NAME)
      CALL BEAMGRID_F77_OPEN(GRID, NAME, STATUS)
      CALL CHECK(STATUS)
      CALL BEAMGRID_F77_COMPONENTS(GRID, NCOMP)
      IF (NCOMP .GT. MAXN) STOP 'raise MAXN'
      CALL BEAMGRID_F77_EVAL(GRID, -1, 11, 1 - 1D-3, 1D-3, MU2,
     &                       PHIBAR, KAPBAR, STATUS)
      CALL CHECK(STATUS)

      DO N = 0, NCOMP - 1
        P = 1 - KAPBAR(N)
        TOTAL = 0
        DO K = 1, STEPS
          OMX = CUT * ((K - 0.5D0) / STEPS)**(1 / P)
          CALL BEAMGRID_F77_EVAL_COMPONENT(GRID, N, -1, 11, 1 - OMX,
     &                                 OMX, MU2, PB, KB, PHI, STATUS)
          CALL CHECK(STATUS)
          TOTAL = TOTAL + PB
        END DO
        WRITE (*, '(I0, 2ES20.12, ES14.6)') N, PHIBAR(N), KAPBAR(N),
     &                                      CUT**P / P * TOTAL / STEPS
      END DO
      CALL BEAMGRID_F77_CLOSE(GRID)
      END

      SUBROUTINE CHECK(STATUS)
      IMPLICIT NONE
      INTEGER STATUS
      CHARACTER*2048 TEXT
      IF (STATUS .EQ. 0) RETURN
      CALL BEAMGRID_F77_LAST_ERROR(TEXT)
      WRITE (0, '(A)') TRIM(TEXT)
      STOP 1
      END
