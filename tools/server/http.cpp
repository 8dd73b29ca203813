#include "server/http.hpp"

#include <poll.h>

#include <algorithm>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/thread_pool.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>
#include <csignal>
#include <memory>
#include <utility>
#include <vector>

#include "server/limits.hpp"

namespace psidx::server {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
using asio::ip::tcp;
using boost::system::error_code;
using HttpClock = std::chrono::steady_clock;
using Socket = asio::basic_stream_socket<tcp, asio::io_context::executor_type>;

constexpr std::chrono::milliseconds sweep_interval{100};

/// On every answer. Nothing but the page's own files may run, load or frame it.
constexpr std::pair<const char*, const char*> guarding_headers[] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; connect-src 'self'; "
     "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"},
    {"X-Content-Type-Options", "nosniff"},
    {"Referrer-Policy", "no-referrer"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Cross-Origin-Opener-Policy", "same-origin"},
    {"Cache-Control", "no-store"}};

/// What the connections share. Only the thread that runs `io` touches the counts.
struct SharedState {
  const HttpSettings& settings;
  asio::io_context io{1};
  asio::thread_pool workers{limits::running_queries};
  std::size_t queries = 0;
  std::size_t unsent_bytes = 0;
};

/// Reads a request, has it answered, writes the answer, and starts again.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  enum class Phase : std::uint8_t { closing, reading, writing, answering, closed };

  Connection(SharedState& shared, Socket socket) : shared_(shared), socket_(std::move(socket)) {}

  Phase phase() const { return phase_; }
  HttpClock::time_point since() const { return since_; }
  void stop_query() { stop_.request_stop(); }

  void start() {
    enter(Phase::reading);
    parser_ = std::make_unique<RequestParser>();
    parser_->header_limit(limits::header_bytes);
    parser_->body_limit(limits::body_bytes);
    header_bytes_ = 0;
    is_screened_ = false;
    keeps_alive_ = false;
    read();
  }

  void close() {
    phase_ = Phase::closed;
    stop_query();
    error_code ignored;
    socket_.close(ignored);  // NOLINT(*-unused-return-value)
  }

  /// Closes it if its client is too slow, or has gone.
  void sweep(HttpClock::time_point now) {
    constexpr std::chrono::seconds time_to_close{2};
    const auto age = now - since_;
    if ((phase_ == Phase::reading && age > limits::time_to_ask) ||
        (phase_ == Phase::writing && age > limits::time_to_read) ||
        (phase_ == Phase::closing && age > time_to_close) ||
        (phase_ == Phase::answering && age > sweep_interval && has_hung_up()))
      close();
  }

 private:
  using RequestParser = http::request_parser<http::string_body>;
  using Response = http::response<http::string_body>;

  void enter(Phase phase) {
    phase_ = phase;
    since_ = HttpClock::now();
  }

  bool has_hung_up() {
    pollfd watched{socket_.native_handle(), POLLRDHUP, 0};
    return ::poll(&watched, 1, 0) > 0;
  }

  void read() {
    http::async_read_some(socket_, buffer_, *parser_,
                          [self = shared_from_this()](error_code error, std::size_t bytes) {
                            if (self->phase_ != Phase::closed) self->on_read(error, bytes);
                          });
  }

  void on_read(error_code error, std::size_t bytes) {
    // Older versions of Beast apply their limit to each piece of a header that comes in several.
    if (!is_screened_) header_bytes_ += bytes;
    if (header_bytes_ > limits::header_bytes) error = http::error::header_limit;
    if (error) return refuse(error);
    if (parser_->is_header_done() && !std::exchange(is_screened_, true)) {
      request_ = {.method = std::string(parser_->get().method_string()),
                  .target = std::string(parser_->get().target()),
                  .host = parser_->get().count("Host") == 1 ? header("Host") : "",
                  .authorization = header("Authorization"),
                  .fetch_site = header("Sec-Fetch-Site"),
                  .content_type = header("Content-Type")};
      if (std::optional<HttpResponse> refusal = shared_.settings.screen(request_))
        return write(std::move(*refusal));
      if (!parser_->is_done() && boost::beast::iequals(header("Expect"), "100-continue"))
        socket_.send(asio::buffer(std::string("HTTP/1.1 100 Continue\r\n\r\n")), MSG_DONTWAIT, error);
    }
    parser_->is_done() ? answer() : read();
  }

  std::string header(const char* name) const { return std::string(parser_->get()[name]); }

  void refuse(error_code error) {
    const auto too_large = [&](const std::string& part, std::size_t most) {
      write(error_response(Status::too_large, part + " may have " + std::to_string(most) + " bytes at most"));
    };
    if (error == http::error::body_limit) return too_large("a request's body", limits::body_bytes);
    if (error == http::error::header_limit || error == http::error::buffer_overflow)
      return too_large("a request's address and headers", limits::header_bytes);
    if (error == http::error::end_of_stream || error == http::error::partial_message ||
        error.category() != make_error_code(http::error::bad_method).category())
      return close();
    write(error_response(Status::bad_request, "the request is not HTTP/1.1: " + error.message()));
  }

  void answer() {
    keeps_alive_ = parser_->keep_alive();
    if (shared_.queries >= limits::running_queries + limits::waiting_queries)
      return write(error_response(Status::unavailable, "too many queries are waiting; try again soon"));
    ++shared_.queries;
    enter(Phase::answering);
    stop_ = {};
    request_.body = std::move(parser_->get().body());
    request_.arrival = since_;
    request_.stop = stop_.get_token();
    asio::post(shared_.workers, [self = shared_from_this()]() mutable {
      HttpResponse answered = self->shared_.settings.answer(self->request_);
      asio::io_context& io = self->shared_.io;
      asio::post(io, [owner = std::move(self), response = std::move(answered)]() mutable {
        --owner->shared_.queries;
        if (owner->phase_ != Phase::closed) owner->write(std::move(response));
      });
    });
  }

  void write(HttpResponse response) {
    // Small answers always go, so that those who leave large ones unread do not hold up the others.
    if (response.body.size() > limits::body_bytes &&
        shared_.unsent_bytes + response.body.size() > limits::unsent_bytes)
      response = error_response(Status::unavailable, "too many large answers are being sent; try again soon");
    enter(Phase::writing);
    request_ = {};
    response_ = std::make_unique<Response>();
    response_->result(static_cast<unsigned>(response.status));
    response_->set("Content-Type", std::string(response.content_type));
    for (const auto& [name, value] : guarding_headers) response_->set(name, value);
    if (response.status == Status::unauthorized) response_->set("WWW-Authenticate", "Bearer");
    if (keeps_alive_ && parser_->get().version() < response_->version()) keeps_alive_ = false;
    response_->keep_alive(keeps_alive_);
    response_->body() = std::move(response.body);
    response_->prepare_payload();
    shared_.unsent_bytes += response_->body().size();
    http::async_write(socket_, *response_, [self = shared_from_this()](error_code error, std::size_t) {
      self->on_written(error);
    });
  }

  void on_written(error_code error) {
    shared_.unsent_bytes -= response_->body().size();
    response_.reset();
    if (error || phase_ == Phase::closed) return close();
    if (keeps_alive_) return start();
    enter(Phase::closing);
    socket_.shutdown(tcp::socket::shutdown_send, error);  // NOLINT(*-unused-return-value)
    drain();
  }

  /// To close with bytes unread would reset the connection, and the client might lose the answer.
  void drain() {
    buffer_.clear();
    socket_.async_read_some(buffer_.prepare(limits::header_bytes),
                            [self = shared_from_this()](error_code error, std::size_t) {
                              error ? self->close() : self->drain();
                            });
  }

  SharedState& shared_;
  Socket socket_;
  Phase phase_ = Phase::reading;
  HttpClock::time_point since_;
  boost::beast::flat_buffer buffer_{2 * limits::header_bytes};
  std::unique_ptr<RequestParser> parser_;
  std::size_t header_bytes_ = 0;
  bool is_screened_ = false;
  bool keeps_alive_ = false;
  HttpRequest request_;
  std::stop_source stop_;
  std::unique_ptr<Response> response_;
};

class Listener {
 public:
  explicit Listener(const HttpSettings& settings) : shared_{settings} {
    const tcp::endpoint endpoint(asio::ip::make_address(settings.address), settings.port);
    acceptor_.open(endpoint.protocol());
    acceptor_.set_option(tcp::acceptor::reuse_address(true));
    acceptor_.bind(endpoint);
    acceptor_.listen();
  }
  Listener(const Listener&) = delete;
  Listener& operator=(const Listener&) = delete;
  ~Listener() {
    for (const auto& connection : connections_) connection->close();
    shared_.workers.join();
  }

  void run() {
    signals_.async_wait([this](error_code, int) { shared_.io.stop(); });
    shared_.settings.on_listening(acceptor_.local_endpoint().port());
    sweep();
    shared_.io.run();
    signals_.clear();  // A second signal does not wait for the queries to stop.
  }

 private:
  using Phase = Connection::Phase;

  void accept() {
    is_accepting_ = true;
    acceptor_.async_accept([this](error_code error, Socket socket) {
      is_accepting_ = false;
      if (error) return;  // The process may be out of descriptors. The next sweep tries again.
      socket.set_option(tcp::no_delay(true), error);  // NOLINT(*-unused-return-value)
      if (connections_.size() >= limits::connections) make_room();
      connections_.emplace_back(std::make_shared<Connection>(shared_, std::move(socket)))->start();
      accept();
    });
  }

  void forget_closed() {
    std::erase_if(connections_, [](const auto& connection) { return connection->phase() == Phase::closed; });
  }

  /// The one that has been silent longest gives way, so that idle connections cannot shut anyone out.
  void make_room() {
    static_assert(limits::connections > limits::running_queries + limits::waiting_queries);
    forget_closed();
    if (connections_.size() < limits::connections) return;
    const auto worth = [](const auto& connection) {
      return std::pair(connection->phase(), connection->since());
    };
    (*std::ranges::min_element(connections_, {}, worth))->close();
    forget_closed();
  }

  void sweep() {
    const HttpClock::time_point now = HttpClock::now();
    Connection* oldest = nullptr;
    for (const auto& connection : connections_) {
      connection->sweep(now);
      if (connection->phase() == Phase::answering &&
          (oldest == nullptr || connection->since() < oldest->since()))
        oldest = connection.get();
    }
    if (oldest != nullptr && now - oldest->since() > sweep_interval && shared_.settings.is_memory_short())
      oldest->stop_query();
    forget_closed();
    if (!is_accepting_) accept();
    timer_.expires_after(sweep_interval);
    timer_.async_wait([this](error_code) { sweep(); });
  }

  SharedState shared_;
  asio::basic_socket_acceptor<tcp, asio::io_context::executor_type> acceptor_{shared_.io.get_executor()};
  asio::signal_set signals_{shared_.io, SIGINT, SIGTERM};
  asio::steady_timer timer_{shared_.io};
  std::vector<std::shared_ptr<Connection>> connections_;
  bool is_accepting_ = false;
};

}  // namespace

void serve_http(const HttpSettings& settings) {
  try {
    Listener(settings).run();
  } catch (const boost::system::system_error& error) {
    Message cause = "cannot listen on " + settings.address + ", port " + std::to_string(settings.port) +
                    ": " + error.code().message();
    if (error.code() == asio::error::address_in_use)
      cause += Message("; ") + NamedOption{"port", "0"} + " takes a free one";
    throw IoError(cause);
  }
}

}  // namespace psidx::server
