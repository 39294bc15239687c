// Les Houches event files, read and written again.
#include "formats/events/les_houches.hpp"

#include "tests/fuzz/fuzz.hpp"

void beamgrid::fuzz::take(const std::string& bytes) {
  LheReader reader(LineReader(bytes, "events"));
  reader.setting("pdlabel");
  std::string text;
  for (LheEvent event; reader.next(event);) {
    for (LheParticle& particle : event.particles) particle.moved = particle.turned = true;
    append_edited(text, event.text, record_edits(event, {{.id = 22}}));
  }
}
