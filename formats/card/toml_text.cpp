#include "formats/card/toml_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <sstream>

#include "beamgrid/error.hpp"
#include "formats/card/section.hpp"
#include "formats/text/safe_text.hpp"

namespace beamgrid::card {
namespace {

using Keys = std::span<const std::string>;

constexpr std::size_t line_width = 100;

std::string toml_array(const std::vector<std::string>& items) {
  std::string flat;
  for (const std::string& item : items) flat += (flat.empty() ? "" : ", ") + item;
  if (flat.size() < line_width - 20) return fmt::format("[{}]", flat);
  std::string out = "[";
  std::size_t column = line_width;
  for (const std::string& item : items) {
    if (column + item.size() + 2 > line_width) {
      out += "\n ";
      column = 1;
    }
    out += fmt::format(" {},", item);
    column += item.size() + 2;
  }
  return out + "\n]";
}

std::string dotted(Keys keys) {
  return fmt::format("{}", fmt::join(keys, "."));
}

// The byte at which a position of toml++ stands. Its columns count characters.
std::size_t offset_of(std::string_view text, const toml::source_position& position) {
  std::size_t offset = 0;
  for (std::size_t line = 1; line < position.line; ++line) offset = text.find('\n', offset) + 1;
  for (std::size_t column = 1; column < position.column && offset < text.size(); ++column) {
    offset += std::max<std::size_t>(utf8_length(text.substr(offset)), 1);
  }
  return offset;
}

std::size_t end_of_line(const std::string& text, std::size_t offset) {
  return std::min(text.find('\n', offset), text.size());
}

// The index into a list that the last of `keys` gives.
std::size_t index_in(const toml::array& list, Keys keys) {
  const std::string& key = keys.back();
  std::size_t index = list.size();
  const char* end = key.data() + key.size();
  if (std::from_chars(key.data(), end, index).ptr == end && index < list.size()) return index;
  throw ArgumentError(fmt::format("{} is a list of {} items, which count from 0: it has no item {}",
                                  dotted(keys.first(keys.size() - 1)), list.size(), key));
}

// The child of `parent` that the last of `keys` names, or null.
toml::node* child_of(toml::node& parent, Keys keys) {
  if (toml::table* table = parent.as_table()) return table->get(keys.back());
  if (toml::array* list = parent.as_array()) return list->get(index_in(*list, keys));
  throw ArgumentError(fmt::format("{} is one value, and has no part {}",
                                  dotted(keys.first(keys.size() - 1)), keys.back()));
}

// The root, and then the nodes along the path as far as they exist.
std::vector<toml::node*> nodes_along(toml::table& root, Keys path) {
  std::vector<toml::node*> nodes{&root};
  while (nodes.size() <= path.size()) {
    toml::node* next = child_of(*nodes.back(), path.first(nodes.size()));
    if (next == nullptr) break;
    nodes.push_back(next);
  }
  return nodes;
}

void change_tree(std::vector<toml::node*> nodes, Keys path,
                 const std::optional<std::string>& value) {
  while (nodes.size() < path.size()) {
    toml::table& parent = *nodes.back()->as_table();
    nodes.push_back(&parent.insert(path[nodes.size() - 1], toml::table()).first->second);
  }
  const toml::table holder = value ? toml::parse("value = " + *value) : toml::table();
  if (toml::array* list = nodes[path.size() - 1]->as_array()) {
    const auto next =
        list->erase(list->begin() + static_cast<std::ptrdiff_t>(index_in(*list, path)));
    if (value) list->insert(next, *holder.get("value"));
    return;
  }
  toml::table& table = *nodes[path.size() - 1]->as_table();
  table.erase(path.back());
  if (value) table.insert(path.back(), *holder.get("value"));
}

// The comments of a text, each on a line of its own.
std::string comments_in(std::string_view text) {
  std::string comments;
  std::string_view quote;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    if (!quote.empty()) {
      if (rest.starts_with(quote)) {
        // A string in triple quotes may end in a quote of its own.
        const std::size_t run = std::min(rest.find_first_not_of(quote[0]), rest.size());
        at += (quote.size() == 1 ? 1 : run) - 1;
        quote = {};
      } else if (rest[0] == '\\' && quote[0] == '"') {
        ++at;
      }
    } else if (rest[0] == '"' || rest[0] == '\'') {
      quote = rest.substr(0, rest.starts_with(std::string(3, rest[0])) ? 3 : 1);
      at += quote.size() - 1;
    } else if (rest[0] == '#') {
      const std::string_view comment = rest.substr(0, rest.find('\n'));
      comments += fmt::format("{}\n", comment);
      at += comment.size();
    }
  }
  return comments;
}

// Whether the node is written under [headers] or dotted keys, and not as one inline value.
bool spans_keys(const toml::node& node) {
  if (const toml::array* list = node.as_array()) return !list->empty() && spans_keys(list->front());
  return node.is_table() && !node.as_table()->is_inline();
}

// The first and last line of each header and each value in `node`.
void collect_lines(const toml::node& node, std::map<std::size_t, std::size_t>& lines) {
  std::size_t& last = lines[node.source().begin.line];
  last = std::max<std::size_t>(last,
                               (spans_keys(node) ? node.source().begin : node.source().end).line);
  if (!spans_keys(node)) return;
  if (const toml::table* table = node.as_table()) {
    for (const auto& [key, value] : *table) collect_lines(value, lines);
  } else {
    for (const toml::node& item : *node.as_array()) collect_lines(item, lines);
  }
}

// The text with nothing left of a table, or a list of tables, but its comments.
std::string without_table(const std::string& text, const toml::node& table) {
  std::map<std::size_t, std::size_t> lines;
  collect_lines(table, lines);
  std::string rest;
  for (std::size_t begin = 0, line = 1; begin < text.size(); ++line) {
    const auto found = lines.find(line);
    std::size_t end = end_of_line(text, begin) + 1;
    for (; found != lines.end() && line < found->second; ++line) end = end_of_line(text, end) + 1;
    const std::string piece = text.substr(begin, end - begin);
    rest += found == lines.end() ? piece : comments_in(piece);
    begin = end;
  }
  return rest;
}

// Candidates for the edited text, of which the caller takes the first that parses rightly.
std::vector<std::string> edits(const std::string& text, const std::vector<toml::node*>& nodes,
                               Keys path, const std::optional<std::string>& value) {
  const auto spliced = [&text](std::size_t begin, std::size_t end, const std::string& piece) {
    return text.substr(0, begin) + piece + text.substr(std::min(end, text.size()));
  };
  if (nodes.size() > path.size()) {
    if (!value && spans_keys(*nodes.back())) return {without_table(text, *nodes.back())};
    const std::size_t begin = offset_of(text, nodes.back()->source().begin);
    const std::size_t end = offset_of(text, nodes.back()->source().end);
    if (value) return {spliced(begin, end, *value)};
    return {spliced(text.rfind('\n', begin) + 1, end_of_line(text, end) + 1, "")};
  }
  const auto line = [&](std::size_t from) {
    return fmt::format("{} = {}", dotted(path.subspan(from)), value.value_or(""));
  };
  std::vector<std::string> texts;
  for (std::size_t depth = nodes.size() - 1; depth > 0; --depth) {
    const std::size_t header = end_of_line(text, offset_of(text, nodes[depth]->source().begin));
    texts.push_back(spliced(header, header, "\n" + line(depth)));
    const std::size_t brace = offset_of(text, nodes[depth]->source().begin) + 1;
    if (!spans_keys(*nodes[depth])) texts.push_back(spliced(brace, brace, " " + line(depth) + ","));
  }
  if (path.size() > 1) texts.push_back(fmt::format("{}\n[{}]\n{}\n", text, path[0], line(1)));
  if (path.size() == 1) texts.push_back(fmt::format("{}\n{}", line(0), text));
  return texts;
}

bool parses_to(const std::string& text, const toml::table& tree) {
  try {
    return toml::parse(text) == tree;
  } catch (const toml::parse_error&) {
    return false;
  }
}

}  // namespace

std::string toml_string(std::string_view text) {
  std::string out = "\"";
  while (!text.empty()) {
    const std::size_t length = utf8_length(text);
    const auto lead = static_cast<unsigned char>(text.front());
    if (lead == '"' || lead == '\\') out += '\\';
    if (length == 0 || lead < 0x20 || lead == 0x7F) {
      out += fmt::format("\\u{:04X}", lead);
    } else {
      out += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return out + '"';
}

std::string toml_strings(std::vector<std::string> items) {
  for (std::string& item : items) item = toml_string(item);
  return toml_array(items);
}

std::string toml_number(double value) {
  return fmt::format("{}", value);
}

std::string toml_numbers(const std::vector<double>& values) {
  std::vector<std::string> items;
  items.reserve(values.size());
  for (const double value : values) items.push_back(toml_number(value));
  return toml_array(items);
}

// toml++ writes a document without its comments. So the change is made in the parsed tree, and a
// few edits of the text are tried until one parses to that tree. If none does, the tree is written
// out under the old comments.
std::string with_value(const std::string& text, const KeyPath& path,
                       const std::optional<std::string>& value) {
  toml::table root = parse_toml(text, "the card");
  const std::vector<toml::node*> nodes = nodes_along(root, path);
  if (!value && nodes.size() <= path.size()) return text;
  const std::vector<std::string> texts = edits(text, nodes, path, value);
  change_tree(nodes, path, value);
  for (const std::string& edited : texts) {
    if (parses_to(edited, root)) return edited;
  }
  std::ostringstream rewritten;
  rewritten << comments_in(text) << root << '\n';
  return rewritten.str();
}

}  // namespace beamgrid::card
