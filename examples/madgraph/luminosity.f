c     The e+e- luminosity at one point, from the calls that MadGraph
c     makes. run.sh builds it.
      program luminosity
      implicit none
      real*8 density, total
      integer eepdf_n_components, n

      total = 0d0
      do n = 1, eepdf_n_components(11, 11)
        total = total + density(0.99d0, 240d0**2, n, -11)
     &                * density(0.95d0, 240d0**2, n, 11)
      end do
      write (*, '(a,es22.15)') 'luminosity ', total
      end

c     Component n of a beam's own lepton.
      real*8 function density(x, Q2, n, beam)
      implicit none
      real*8 x, Q2, eepdf_tilde, eepdf_tilde_power
      integer n, beam
      density = eepdf_tilde(x, Q2, n, beam, beam)
     &  / (1d0 - x)**eepdf_tilde_power(Q2, n, beam, beam)
      end
