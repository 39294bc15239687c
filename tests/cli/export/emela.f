c     Calls eMELA's subroutines as MadGraph's NLO code does. The first
c     line has lhaid, whether there is beamstrahlung, pdfscheme, lpp and
c     ebeam. Each further one has Q2, and then the parton, x and 1-x of
c     the positron's beam and of the electron's. The parton 0 is skipped.
      program emela
      implicit none
      real*8 ebeam(2), xbk(2), q2fact(2), omx(2), q2, phi(4, 2)
      real*8 bounds(3)
      real*8, parameter :: gamma = 0.04d0
      integer lpp(2), lhaid, pdfscheme, parton(2), i, n
      logical spectrum
      common /to_collider/ ebeam, xbk, q2fact, lpp
      common /to_pdf/ lhaid, pdfscheme
      common /ctau_lower_bound/ bounds
      read (*, *) lhaid, spectrum, pdfscheme, lpp, ebeam
      if (spectrum) call bs_initfromgrid_lhaid(lhaid)
      if (.not. spectrum) call initfromgrid_lhaid(lhaid)
   10 read (*, *, end=20) q2, (parton(i), xbk(i), omx(i), i = 1, 2)
      phi = 0
      do i = 1, 2
        if (parton(i) .eq. 0) cycle
        if (spectrum) then
          do n = 1, 4
            call bs_elpdfq2(n, parton(i), 2*i - 3, xbk(i), omx(i), q2,
     &        gamma, phi(n, i))
          end do
        else
          call elpdfq2(0, abs(parton(i)), xbk(i), omx(i), q2, gamma,
     &      phi(1, i))
        end if
        phi(:, i) = phi(:, i)/omx(i)**(1 - gamma)
      end do
      write (*, '(es26.17e3)') sum(phi(:, 1)*phi(:, 2))
      goto 10
   20 end
