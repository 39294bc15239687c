# What the recipe's stdlib("c") stands for in a build from this checkout. On conda-forge, its own
# pinning gives these.
c_stdlib:
  - sysroot
c_stdlib_version:
  - "2.28"
