#include "io/records/folder_walk.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "base/format_message.hpp"
#include "base/progress_polling.hpp"
#include "io/formats/data_set_detection.hpp"
#include "io/paths/git_ignore.hpp"
#include "io/records/input_kind.hpp"
#include "io/stream/file_name.hpp"
#include "psidx/error.hpp"

namespace psidx::detail {
namespace {

namespace fs = std::filesystem;

/// A file or a folder that a walk has met.
struct FolderEntry {
  fs::path path;
  FileNode node;
  /// Why it is left out, unless it is data in a folder of data.
  std::optional<Omission> doubt = {};
  bool is_behind_link = false;
  /// It is a marker such as `_SUCCESS`, or lies in one.
  bool is_of_job = false;
  /// For a folder: the rules of the one that holds it.
  std::optional<GitIgnore> outer_ignore = {};
  InputKind kind = InputKind::text;

  [[nodiscard]] bool is_folder() const { return node.type == FileNode::Type::folder; }
  [[nodiscard]] bool is_data() const {
    return kind == InputKind::sequences || kind == InputKind::data_set || kind == InputKind::binary_data;
  }
};

/// Whether a folder is mostly of sequences or data sets. What comes with data has no say.
struct DataVote {
  void add(const FolderEntry& entry) {
    const std::string name = entry.path.filename();
    if (entry.node.file.size == 0 || accompanies_data(name) || entry.is_of_job) return;
    if (entry.is_data() || entry.kind == InputKind::unread_data) ++data;
    if (entry.kind == InputKind::text) ++text;
    if (entry.kind == InputKind::text && is_named_as_source_code(name)) ++programs;
  }

  /// Rows would lose their other fields, so it takes many data sets to outvote a program.
  [[nodiscard]] bool favours_programs() const {
    constexpr std::size_t data_sets_per_program = 10;
    return data <= data_sets_per_program * programs;
  }

  std::size_t data = 0;
  std::size_t text = 0;
  /// Of the text.
  std::size_t programs = 0;
};

class FolderWalk {
 public:
  FolderWalk(const FileTree& tree, const fs::path& root, const ReadingRules& rules, Omissions& omissions)
      : tree_(&tree),
        root_{root, tree.find(root)},
        real_root_(tree.canonical(root)),
        rules_(&rules),
        omissions_(&omissions) {}

  std::vector<InputFile> files(TakenFiles& taken) && {
    walk({root_});
    const bool is_of_data = classify_folder();
    // Of a file's names, its own is taken before a link's.
    std::ranges::sort(found_, {}, [](const FolderEntry& entry) {
      return std::pair<bool, const std::string&>(entry.is_behind_link, entry.path.native());
    });
    const bool reads_sequences = rules_->expects_sequences || !are_sequences_samples();
    std::vector<InputFile> chosen;
    for (FolderEntry& entry : found_) {
      if (const auto reason = omission_of(entry, is_of_data, taken)) {
        omissions_->add(*reason, entry.is_folder());
        continue;
      }
      if (entry.node.id) taken.ids.insert(*entry.node.id);
      taken.paths.insert(canonical_path_of(entry));
      chosen.push_back(std::move(entry.node.file));
      const bool is_sequences = reads_sequences && entry.kind == InputKind::sequences;
      chosen.back().origin = is_of_data || is_sequences || rules_->seeks_data_sets ? InputOrigin::data_folder
                                                                                   : InputOrigin::text_folder;
    }
    std::ranges::sort(chosen, {}, &InputFile::path);
    return chosen;
  }

 private:
  /// Adds to `found_` the files under `folders`. A folder in doubt is added too, in place of its files,
  /// unless it lies in another.
  void walk(std::deque<FolderEntry> folders) {
    while (!folders.empty()) {
      const FolderEntry folder = std::move(folders.front());
      folders.pop_front();
      if (folder.node.id && !entered_.insert(*folder.node.id).second) continue;
      const std::vector<std::string> names = names_in(folder);
      std::optional<GitIgnore> ignore;
      if (rules_->gitignore != false)
        ignore = folder.outer_ignore ? folder.outer_ignore->inside(*tree_, folder.path)
                                     : GitIgnore::at(*tree_, folder.path);
      for (const std::string& name : names) {
        poll_progress();
        FolderEntry entry{folder.path / name, tree_->find(folder.path / name), folder.doubt};
        entry.is_behind_link = folder.is_behind_link || entry.node.is_link;
        entry.is_of_job = folder.is_of_job || is_job_marker(name);
        if (const auto reason = screen(entry, name, ignore)) {
          omissions_->add(*reason, entry.is_folder());
          continue;
        }
        if (entry.is_folder()) entry.outer_ignore = ignore;
        if (!entry.is_folder() || (entry.doubt && !folder.doubt)) {
          found_.push_back(std::move(entry));
        } else {
          // Links wait, so that a folder is entered by its own name if it has one here.
          folders.insert(entry.node.is_link ? folders.end() : folders.begin(), std::move(entry));
        }
      }
    }
  }

  std::vector<std::string> names_in(const FolderEntry& folder) {
    std::vector<std::string> names;
    try {
      names = tree_->list(folder.path);
    } catch (const IoError& error) {
      if (!rules_->skip_bad && !folder.doubt)
        throw IoError(message("{}; {} or {} leaves it out", error.message(), option("exclude"),
                              option("skip_bad", true)));
      // As a file, it cannot be read either, and so is counted with the others.
      found_.push_back({folder.path, {.type = FileNode::Type::file, .file = folder.node.file}, folder.doubt});
      return {};
    }
    if (names.empty() && folder.path == root_.path && !rules_->skip_bad && !folder.node.file.is_member)
      throw InputError(folder.path.string() + ": the folder holds no file to index");
    std::ranges::sort(names);
    return names;
  }

  /// Why the entry is left out whatever it holds, if it is. Otherwise it may gain a doubt.
  std::optional<Omission> screen(FolderEntry& entry, const std::string& name,
                                 const std::optional<GitIgnore>& ignore) const {
    using enum FileNode::Type;
    if (name.starts_with('.') && !rules_->hidden) return Omission::hidden;
    if (!rules_->paths.admits_entry(root_.node.file.path, entry.node.file.path, entry.is_folder()))
      return Omission::glob;
    if (ignore && ignore->ignores(name, entry.is_folder() && !entry.node.is_link)) {
      if (rules_->gitignore == true || name == ".git") return Omission::ignored;
      entry.doubt = entry.doubt.value_or(Omission::ignored);
    }
    if (is_samtools_index(name)) return Omission::generated;
    // A broken link to data is an error, since to skip it would lose records.
    const bool is_lost_data = entry.node.type == missing && !entry.node.file.is_member &&
                              format_named_by(name) != InputFormat::automatic;
    if (entry.node.type != file && !entry.is_folder() && !is_lost_data) return Omission::special;
    if (!entry.node.is_link) return std::nullopt;

    const fs::path target = tree_->canonical(entry.path).lexically_relative(real_root_);
    // A link to a folder above would bring in all that lies beside this one.
    if (rules_->follow == false || target.filename() == "..") return Omission::link;
    if (rules_->paths.excludes(target.native(), entry.is_folder())) return Omission::glob;
    if (!rules_->follow) entry.doubt = entry.doubt.value_or(Omission::link);
    return std::nullopt;
  }

  /// Learns the kind of the files that may be read, and returns whether the folder is one of data. If so,
  /// the folders in doubt give way to their files.
  bool classify_folder() {
    DataVote vote = look_at(found_, false);
    using enum InputFormat;
    if (rules_->format == text || rules_->format == bytes || rules_->format == lines) return false;
    // What is in doubt decides only where nothing else does, or a script would count for less than its logs.
    // Sequences may outvote text, since that ends in a refusal and never in a leak. So may data sets once
    // their fields are asked for.
    if (vote.text > 0) {
      vote.data += std::ranges::count_if(found_, [&](const FolderEntry& entry) {
        const std::string& path = entry.path.native();
        return entry.doubt && !entry.is_folder() &&
               (rules_->seeks_data_sets ? is_named_as_data_set(path)
                                        : holds_sequences(format_named_by(path)));
      });
      if (vote.data <= vote.text || is_tree_of_source(vote)) return false;
    }
    const auto doubted = std::ranges::stable_partition(found_, std::not_fn(&FolderEntry::is_folder));
    std::deque<FolderEntry> folders(doubted.begin(), doubted.end());
    std::ranges::stable_partition(folders, std::not_fn(&FolderEntry::is_behind_link));
    found_.erase(doubted.begin(), doubted.end());
    walk(std::move(folders));
    const DataVote doubted_vote = look_at(found_, true);
    return vote.data > 0 || doubted_vote.data > doubted_vote.text;
  }

  [[nodiscard]] bool is_tree_of_source(const DataVote& vote) const {
    const auto is_sequences = [](const FolderEntry& entry) {
      return holds_sequences(format_named_by(entry.path.native()));
    };
    return !rules_->seeks_data_sets && vote.favours_programs() && std::ranges::none_of(found_, is_sequences);
  }

  /// Whether other text far outnumbers the files of sequences, and holds most of the bytes. Annotation and
  /// the like have no say, since they come with genomes.
  [[nodiscard]] bool are_sequences_samples() const {
    constexpr std::int64_t texts_per_sample = 10;
    std::int64_t spare_texts = 0;
    std::int64_t spare_bytes = 0;
    for (const FolderEntry& entry : found_) {
      const auto size = static_cast<std::int64_t>(entry.node.file.size);
      if (entry.doubt || size == 0) continue;
      if (entry.kind == InputKind::sequences) {
        // Compressed sequences take about a quarter of their size.
        spare_bytes -= is_named_as_compressed(entry.path.native()) ? 4 * size : size;
        spare_texts -= texts_per_sample;
      } else if (entry.kind == InputKind::text && !accompanies_data(entry.path.filename().native())) {
        spare_bytes += size;
        ++spare_texts;
      }
    }
    return spare_texts >= 0 && spare_bytes > 0;
  }

  DataVote look_at(std::span<FolderEntry> entries, bool are_in_doubt) const {
    DataVote vote;
    for (FolderEntry& entry : entries) {
      if (entry.doubt.has_value() != are_in_doubt) continue;
      poll_progress();
      entry.kind = kind_of_file(entry.node.file, *rules_);
      vote.add(entry);
    }
    return vote;
  }

  [[nodiscard]] std::string canonical_path_of(const FolderEntry& entry) const {
    return entry.is_behind_link ? tree_->canonical(entry.path)
                                : real_root_ / entry.path.lexically_relative(root_.path);
  }

  [[nodiscard]] std::optional<Omission> omission_of(const FolderEntry& entry, bool is_of_data,
                                                    const TakenFiles& taken) const {
    using enum InputKind;
    if (entry.node.id && entered_.contains(*entry.node.id)) return Omission::repeat;
    if (entry.node.id && taken.ids.contains(*entry.node.id) &&
        (is_of_data || taken.paths.contains(canonical_path_of(entry))))
      return Omission::repeat;
    if (entry.doubt && !(is_of_data && entry.is_data())) return entry.doubt;
    if (entry.kind == psidx_file) return Omission::generated;
    if (is_of_data || rules_->seeks_data_sets) {
      const fs::path below = entry.path.lexically_relative(root_.path);
      if (std::ranges::count(below, fs::path("_delta_log")) > 0) {
        throw InputError(entry.node.file.path +
                         message(": this is the log of a Delta table, whose files hold deleted rows too; "
                                 "export the table, or give {} to read them all",
                                 option("exclude", "_delta_log")));
      }
      if (entry.is_of_job) return Omission::generated;
      if (is_of_data && rules_->seeks_data_sets && entry.kind == text &&
          accompanies_data(entry.path.filename().native()))
        return Omission::documentation;
      // Among data, a BAM file is refused, since to leave it out would lose some.
      return entry.kind == binary ? std::optional(Omission::binary) : std::nullopt;
    }
    const bool is_binary = entry.kind == binary || entry.kind == binary_data || entry.kind == unread_binary;
    return is_binary ? std::optional(Omission::binary) : std::nullopt;
  }

  const FileTree* tree_;
  FolderEntry root_;
  fs::path real_root_;
  const ReadingRules* rules_;
  Omissions* omissions_;
  std::set<FileId> entered_;
  std::vector<FolderEntry> found_;
};

}  // namespace

std::vector<InputFile> walk_folder(const FileTree& tree, const fs::path& root, const ReadingRules& rules,
                                   TakenFiles& taken, Omissions& omissions) {
  return FolderWalk(tree, root, rules, omissions).files(taken);
}

void mark_data_sets_among_text(std::span<InputFile> files, const ReadingRules& rules) {
  const auto may_have_rows = [](const InputFile& file) {
    return file.origin == InputOrigin::named && !file.is_pipe && data_set_named_by(file.path);
  };
  if (rules.format != InputFormat::automatic || rules.seeks_data_sets ||
      std::ranges::none_of(files, may_have_rows) || std::ranges::all_of(files, may_have_rows))
    return;
  DataVote vote;
  for (const InputFile& file : files) {
    if (file.is_pipe) continue;
    poll_progress();
    FolderEntry entry{file.path, {.type = FileNode::Type::file, .file = file}};
    if (file.origin != InputOrigin::text_folder) entry.kind = kind_of_file(file, rules);
    vote.add(entry);
  }
  if (vote.text == 0 || (vote.data > vote.text && !vote.favours_programs())) return;
  for (InputFile& file : files) {
    if (may_have_rows(file)) file.origin = InputOrigin::text_folder;
  }
}

}  // namespace psidx::detail
