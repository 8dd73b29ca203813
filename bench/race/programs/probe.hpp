/// Runs queries one at a time on a loaded index, for bench/race. psidx and sdsl go through this same loop.
///
/// A request is a line of stdin, with tabs between its fields:
///
///     OPERATION FILE LIMIT SECONDS ANSWERS
///
/// OPERATION is count or locate, on a file of patterns as `psidx --escapes` reads them, or extract, on a file
/// of regions NAME:FROM-TO. Queries run from the top of the file until LIMIT are done or SECONDS have passed.
/// The reply is a line "QUERIES RESULTS SECONDS", where RESULTS sums the occurrences or the extracted
/// symbols. Unless ANSWERS is "-", that file gets a line of numbers for each query: its count, positions or
/// bytes.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <fstream>
#include <iostream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace psidx::bench {

struct Request {
  std::string operation;
  std::string file;
  std::size_t limit = 0;
  double seconds = 0;
  std::string answers;
};

inline Request parse_request(const std::string& line) {
  std::istringstream fields(line);
  Request request;
  std::getline(fields, request.operation, '\t');
  std::getline(fields, request.file, '\t');
  fields >> request.limit >> request.seconds >> std::ws;
  if (!std::getline(fields, request.answers)) {
    throw std::invalid_argument("not a request: " + line);
  }
  return request;
}

/// The harness's only escape is \xNN.
inline std::string parse_pattern(const std::string& line) {
  std::string pattern;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '\\') {
      pattern += static_cast<char>(std::stoi(line.substr(i + 2, 2), nullptr, 16));
      i += 3;
    } else {
      pattern += line[i];
    }
  }
  return pattern;
}

/// From 1-based and inclusive to 0-based and half-open.
inline std::pair<std::uint64_t, std::uint64_t> parse_range(const std::string& line) {
  return {std::stoull(line.substr(line.rfind(':') + 1)) - 1, std::stoull(line.substr(line.rfind('-') + 1))};
}

template <class Parse>
auto read_queries(const Request& request, Parse parse) {
  std::ifstream file(request.file);
  if (!file) {
    throw std::runtime_error("cannot read " + request.file);
  }
  std::vector<decltype(parse(""))> queries;
  for (std::string line; queries.size() < request.limit && std::getline(file, line);) {
    queries.push_back(parse(line));
  }
  return queries;
}

inline std::uint64_t results_in(std::uint64_t count) { return count; }
inline std::uint64_t results_in(const std::vector<std::uint64_t>& positions) { return positions.size(); }
inline std::uint64_t results_in(const std::string& text) { return text.size(); }

inline void write_answer(std::ostream& out, std::uint64_t count) { out << count << '\n'; }

template <class Numbers>
void write_answer(std::ostream& out, const Numbers& numbers) {
  for (const auto number : numbers) {
    out << +static_cast<std::make_unsigned_t<typename Numbers::value_type>>(number) << ' ';
  }
  out << '\n';
}

template <class Parse, class Ask>
void run_request(const Request& request, Parse parse, Ask ask) {
  using Clock = std::chrono::steady_clock;
  constexpr std::size_t queries_between_clock_reads = 16;

  const auto queries = read_queries(request, parse);
  std::ofstream answers;
  if (request.answers != "-") {
    answers.open(request.answers);
  }
  std::size_t done = 0;
  std::uint64_t results = 0;
  const auto start = Clock::now();
  const auto elapsed = [&] { return std::chrono::duration<double>(Clock::now() - start).count(); };
  while (done < queries.size() && (done % queries_between_clock_reads != 0 || elapsed() < request.seconds)) {
    const auto answer = ask(queries[done++]);
    results += results_in(answer);
    if (answers.is_open()) {
      write_answer(answers, answer);
    }
  }
  const double seconds = elapsed();
  answers.close();
  std::cout << done << ' ' << results << ' ' << seconds << '\n' << std::flush;
}

/// Serves requests until stdin ends. `index` has count(pattern), locate(pattern) and extract(begin, end).
template <class Contestant>
void serve(const Contestant& index) {
  for (std::string line; std::getline(std::cin, line);) {
    const Request request = parse_request(line);
    if (request.operation == "count") {
      run_request(request, parse_pattern, [&](const std::string& pattern) { return index.count(pattern); });
    } else if (request.operation == "locate") {
      run_request(request, parse_pattern, [&](const std::string& pattern) { return index.locate(pattern); });
    } else if (request.operation == "extract") {
      run_request(request, parse_range, [&](auto range) { return index.extract(range.first, range.second); });
    } else {
      throw std::invalid_argument("unknown operation " + request.operation);
    }
  }
}

}  // namespace psidx::bench
