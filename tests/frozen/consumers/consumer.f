C     Frozen: every later release must build and pass this unchanged.
C     It makes every call that needs no module on ../v1/grid.h5, its
C     argument. The values are points 4 and 5 of ../v1/values.csv.
      PROGRAM CONSUM
      IMPLICIT NONE
      INTEGER*8 GRID, OTHER, SLICE
      INTEGER S, I, J, N
      DOUBLE PRECISION X(2), OMX(2), MU2(2), PB(5,2), KB(5,2)
      DOUBLE PRECISION A(5,2), B(5,2), U, V, W
      CHARACTER*4096 PATH
      CHARACTER*80 TEXT
      CHARACTER*3 SHORT
      DATA X /0.999D0, 1D0/, OMX /1D-3, 1D-20/, MU2 /57600D0, 25D4/
      DATA PB /0.044571319776178314D0, 0.02869612009025807D0,
     &  0.5446749067322507D0, 0.5747033467944321D0,
     &  0.5717895416537281D0, 0.04732593251846827D0,
     &  0.030469608029404887D0, 0.5594517963595613D0,
     &  0.5836936537278973D0, 0.5873020443275865D0/
      DATA KB /2*0.9395325541899257D0, 0.6061992208565923D0,
     &  0.4395325541899256D0, 0.6061992208565923D0,
     &  2*0.9359989539433268D0, 0.6026656206099934D0,
     &  0.4359989539433268D0, 0.6026656206099934D0/

      CALL GETARG(1, PATH)
      CALL BEAMGRID_F77_OPEN(GRID, PATH, S)
      CALL CHECK(S .EQ. 0, 'open')
      CALL BEAMGRID_F77_VERSION(TEXT)
      CALL CHECK(INDEX(TEXT, '.') .GT. 0, 'version')
      CALL BEAMGRID_F77_COMPONENTS(GRID, N)
      CALL CHECK(N .EQ. 5, 'components')
      CALL BEAMGRID_F77_HAS_PARTON(GRID, 1, 22, I)
      CALL BEAMGRID_F77_HAS_PARTON(GRID, -1, 22, J)
      CALL CHECK(I .EQ. 1 .AND. J .EQ. 0, 'has_parton')
      CALL BEAMGRID_F77_TEXT(GRID, 'name  ', TEXT, S)
      CALL CHECK(S .EQ. 0 .AND. TEXT .EQ. 'frozen', 'padded text')
      CALL BEAMGRID_F77_TEXT(GRID, 'name', SHORT, S)
      CALL CHECK(S .EQ. 0 .AND. SHORT .EQ. 'fro', 'cut text')
      CALL BEAMGRID_F77_NUMBER(GRID, 'energy_minus', U, S)
      CALL NEAR(S, U, 150D0, 'number')
      CALL BEAMGRID_F77_COMPONENT(GRID, 4, U, I, J, S)
      CALL NEAR(S, U, 0.22840365984190683D0, 'weight')
      CALL CHECK(I .EQ. 22 .AND. J .EQ. 11, 'particles')

      CALL BEAMGRID_F77_EVAL_BATCH(GRID, -1, 11, 2, X, OMX, MU2,
     &  A, B, S)
      DO J = 1, 2
        DO I = 1, N
          CALL NEAR(S, A(I,J), PB(I,J), 'batch phi_bar')
          CALL NEAR(S, B(I,J), KB(I,J), 'batch kappa_bar')
        END DO
      END DO

      DO J = 1, 2
        CALL BEAMGRID_F77_EVAL(GRID, -1, 11, X(J), OMX(J), MU2(J),
     &    A, B, S)
        DO I = 1, N
          CALL NEAR(S, A(I,1), PB(I,J), 'phi_bar')
          CALL NEAR(S, B(I,1), KB(I,J), 'kappa_bar')
        END DO
        CALL BEAMGRID_F77_EVAL_COMPONENT(GRID, 3, -1, 11, X(J), OMX(J),
     &    MU2(J), U, V, W, S)
        CALL NEAR(S, U, PB(4,J), 'one phi_bar')
        CALL NEAR(S, V, KB(4,J), 'one kappa_bar')
        CALL NEAR(S, W, U / OMX(J)**V, 'one phi')
        CALL BEAMGRID_F77_PHI(GRID, -1, 11, X(J), OMX(J), MU2(J), A, S)
        CALL NEAR(S, A(4,1), W, 'phi')
        CALL BEAMGRID_F77_PHI_BAR_FOR(GRID, 0.96D0, -1, 11, X(J),
     &    OMX(J), MU2(J), A, S)
        CALL NEAR(S, A(4,1), W * OMX(J)**0.96D0, 'phi_bar_for')
      END DO
      CALL BEAMGRID_F77_LUMINOSITY(GRID, 22, 11, X(1), OMX(1), X(1),
     &  OMX(1), MU2(1), U, S)
      CALL NEAR(S, U, 2.479736224460201D-7 * 37.65597267717835D0,
     &  'luminosity')

      CALL BEAMGRID_F77_PHI(GRID, -1, 11, X(1), OMX(1), 1D9, A, S)
      CALL BEAMGRID_F77_LAST_ERROR(TEXT)
      CALL CHECK(S .EQ. 1 .AND. TEXT(1:8) .EQ. 'beamgrid', 'range')
      CALL BEAMGRID_F77_OPEN(OTHER, 'no such grid', S)
      CALL CHECK(S .EQ. 3 .AND. OTHER .EQ. 0, 'not found')
      CALL BEAMGRID_F77_PHI(OTHER, -1, 11, X(1), OMX(1), 1D6, A, S)
      CALL CHECK(S .EQ. 2, 'not open')
      CALL BEAMGRID_F77_OPEN_CLAMPED(OTHER, PATH, S)
      CALL BEAMGRID_F77_PHI(GRID, -1, 11, X(1), OMX(1), 1D6, B, S)
      CALL BEAMGRID_F77_PHI(OTHER, -1, 11, X(1), OMX(1), 1D9, A, S)
      CALL NEAR(S, A(1,1), B(1,1), 'clamp')
      CALL BEAMGRID_F77_CLOSE(OTHER)

      CALL BEAMGRID_F77_SLICE_OPEN(SLICE, GRID, MU2(2), S)
      CALL BEAMGRID_F77_CLOSE(GRID)
      CALL BEAMGRID_F77_SLICE_EVAL(SLICE, -1, 11, 2, X, OMX, A, B, S)
      DO I = 1, N
        CALL NEAR(S, A(I,2), PB(I,2), 'phi_bar of a slice')
        CALL NEAR(S, B(I,1), KB(I,2), 'kappa_bar of a slice')
      END DO
      CALL BEAMGRID_F77_SLICE_CLOSE(SLICE)
      CALL CHECK(GRID .EQ. 0 .AND. SLICE .EQ. 0, 'close')
      WRITE (*, '(A)') 'passed'
      END

      SUBROUTINE CHECK(GOOD, WHAT)
      IMPLICIT NONE
      LOGICAL GOOD
      CHARACTER*(*) WHAT
      IF (GOOD) RETURN
      WRITE (*, *) WHAT, ' fails'
      STOP 1
      END

      SUBROUTINE NEAR(STATUS, FOUND, WANTED, WHAT)
      IMPLICIT NONE
      INTEGER STATUS
      DOUBLE PRECISION FOUND, WANTED
      CHARACTER*(*) WHAT
      CALL CHECK(STATUS .EQ. 0, WHAT)
      CALL CHECK(ABS(FOUND - WANTED) .LE. 1D-12 * ABS(WANTED), WHAT)
      END
