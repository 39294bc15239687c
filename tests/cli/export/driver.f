c     For each line "x Q2 n parton beam", calls every entry point.
      program driver
      implicit none
      real*8 x, Q2, eepdf_tilde, eepdf_tilde_power, eepdf_tilde_factor
      real*8 phi, power
      integer n, parton, beam, eepdf_tilde_type, eepdf_n_components
   10 read (*, *, end=20) x, Q2, n, parton, beam
      phi = eepdf_tilde(x, Q2, n, parton, beam)
      power = eepdf_tilde_power(Q2, n, parton, beam)
      write (*, '(3es26.17e3,2i6)') phi, power,
     &  eepdf_tilde_factor(x, Q2, n, parton, beam),
     &  eepdf_tilde_type(n, parton, beam),
     &  eepdf_n_components(parton, beam)
      goto 10
   20 end
