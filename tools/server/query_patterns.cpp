#include "server/query_patterns.hpp"

#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <boost/algorithm/string/replace.hpp>
#include <utility>

#include "server/limits.hpp"
#include "service/format/escape.hpp"

namespace psidx::server {
namespace {

/// Text with a path, for a reader of files. It lies in memory only.
class MemoryFile {
 public:
  explicit MemoryFile(std::string_view text) : descriptor_(::memfd_create("list", MFD_CLOEXEC)) {
    if (::write(descriptor_, text.data(), text.size()) == static_cast<ssize_t>(text.size())) return;
    ::close(descriptor_);
    throw Refusal(Status::unavailable, "the server has no room for the list; try again soon");
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { ::close(descriptor_); }

  std::string path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

  /// With "list" for the path.
  Message renamed(const Message& message) const {
    Message result;
    std::size_t done = 0;
    const auto add_text = [&](std::size_t end) {
      result += boost::replace_all_copy(message.text().substr(done, end - done), path(), "list");
    };
    for (const Message::Mention& mention : message.mentions()) {
      add_text(mention.start);
      result += mention.option;
      done = mention.start + mention.length;
    }
    add_text(message.text().size());
    return result;
  }

 private:
  int descriptor_;
};

}  // namespace

bool flag_value(const Argument& argument) {
  const std::string& value = argument.value;
  if (value.empty() || value == "true" || value == "True" || value == "1") return true;
  if (value == "false" || value == "False" || value == "0") return false;
  throw ArgumentError(service::option(argument.name) + ": '" + value + "' is not true or false");
}

QueryPatterns::QueryPatterns(const service::Declaration& query) : is_wanted_(!query.pattern_noun.empty()) {
  reading_.pairs = query.takes_pairs;
}

bool QueryPatterns::take(const Argument& argument) {
  if (!is_wanted_) return false;
  const auto& [name, value] = argument;
  if (name == (reading_.pairs ? "forward" : "pattern")) {
    typed_.push_back(value);
  } else if (name == "reverse" && reading_.pairs) {
    reverse_primers_.push_back(value);
  } else if (name == "list" && !list_) {
    list_ = value;
  } else if (name == "column") {
    reading_.columns.push_back(value);
  } else if (name == "field") {
    reading_.fields.push_back(value);
  } else if (name == "label") {
    reading_.label = value;
  } else if (name == "full_labels") {
    reading_.full_labels = flag_value(argument);
  } else if (name == "lines") {
    reading_.lines = flag_value(argument);
  } else if (name == "escapes") {
    reading_.escapes = flag_value(argument);
  } else {
    return false;
  }
  return true;
}

void QueryPatterns::complete(service::Request& request, const service::AnyIndex& index,
                             const NoticeHandler& on_notice) {
  using service::option;
  if (!is_wanted_) return;
  if (reading_.pairs && typed_.size() != reverse_primers_.size())
    throw ArgumentError("give a " + option("reverse") + " for each " + option("forward"));
  if (typed_.empty() && !list_) {
    throw ArgumentError(
        "nothing to search for: give " +
        (reading_.pairs ? option("forward") + " and " + option("reverse") : option("pattern")));
  }
  if (!list_ && (!reading_.columns.empty() || !reading_.fields.empty() || !reading_.label.empty()))
    throw ArgumentError("columns, fields and labels are those of a " + option("list") + "; give one");
  if (reading_.escapes) request.set("raw_bytes", true);
  add_typed();
  if (!list_) return;
  const Index* const searched = std::get_if<Index>(&index);
  reading_.sequences = searched != nullptr && searched->content() != Content::text;
  reading_.protein = searched != nullptr && searched->content() == Content::protein;
  reading_.skip_bad = request.query().rules().skip_bad;
  reading_.strict = request.query().rules().strict;
  read_list(on_notice);
  if (are_reads_ && !typed_.empty())
    throw ArgumentError("a list of reads cannot share a request with " + option("pattern"));
}

void QueryPatterns::add(std::string label, std::string pattern) {
  if (patterns_.size() == limits::patterns)
    throw Refusal(Status::too_large, fmt::format("a request may have {} patterns at most", limits::patterns));
  labels_.push_back(std::move(label));
  patterns_.push_back(std::move(pattern));
}

void QueryPatterns::add_typed() {
  const auto add_one = [&](const std::string& label, const std::string& typed) {
    if (typed.empty() || (reading_.pairs && typed == blank_pattern))
      throw ArgumentError(
          fmt::format("pattern {} is empty, and so would match everywhere", patterns_.size() + 1));
    add(label, reading_.escapes ? unescape(typed) : typed);
  };
  for (std::size_t i = 0; i < typed_.size(); ++i) {
    const std::string label = reading_.pairs ? typed_[i] + '/' + reverse_primers_[i] : typed_[i];
    add_one(label, typed_[i]);
    if (reading_.pairs) add_one(label, reverse_primers_[i]);
  }
}

void QueryPatterns::read_list(const NoticeHandler& on_notice) {
  if (!list_) return;
  // The reader would unpack a compressed one, to any size.
  if (service::Buffer quoted; list_->find('\0') != std::string::npos || !append_json_string(quoted, *list_))
    throw ArgumentError(service::option("list") + " must be text, in UTF-8");
  const MemoryFile file(*list_);
  const auto tell = [&](Severity severity, const Message& notice) {
    on_notice(severity, file.renamed(notice));
  };
  try {
    for (PatternReader reader(file.path(), reading_, tell); reader.next();) {
      are_reads_ = reader.has_reads();
      for (std::size_t i = 0; i < reader.patterns().size(); ++i)
        add(std::string(reader.labels()[i]), std::string(reader.patterns()[i]));
    }
  } catch (const Refusal&) {
    throw;
  } catch (const Error& error) {
    throw ArgumentError(file.renamed(error.message()));
  }
}

void QueryPatterns::feed(service::Run& run) const {
  if (patterns_.empty()) return;
  run.add({.patterns = std::vector<std::string_view>(patterns_.begin(), patterns_.end()),
           .labels = std::vector<std::string_view>(labels_.begin(), labels_.end()),
           .are_reads = are_reads_});
}

}  // namespace psidx::server
