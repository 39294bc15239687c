/* Marks what the shared library exports. Everything else in it is hidden. */
#ifndef BEAMGRID_EXPORT_H
#define BEAMGRID_EXPORT_H

#if defined(__GNUC__)
#define BEAMGRID_API __attribute__((visibility("default")))
#else
#define BEAMGRID_API
#endif

#endif
