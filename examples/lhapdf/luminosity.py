"""The e+e- luminosity at one point, from exported LHAPDF sets. run.sh makes them."""

from neopdf.pdf import PDF  # type: ignore[import-untyped, import-not-found, unused-ignore]

x_plus, x_minus, mu2 = 0.99, 0.95, 240.0**2

# Member n is component n: pair the members of the two beams, and add the products.
# The positive beam's set is charge-conjugated, so its positron is 11.
total = sum(
    plus.xfxQ2(11, x_plus, mu2) / x_plus * minus.xfxQ2(11, x_minus, mu2) / x_minus
    for plus, minus in zip(
        PDF.mkPDFs("fccee_zh_2025_plus"), PDF.mkPDFs("fccee_zh_2025_minus"), strict=True
    )
)
print(f"luminosity {total:.6e}")
