#include <array>

#include <boost/asio/post.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/core/basic_stream.hpp>
#include <boost/beast/core/bind_handler.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/write.hpp>
#include <boost/beast/websocket/rfc6455.hpp>
#include <fmt/core.h>

#include "hmi/transport/clients.hpp"

namespace runnel {
namespace {

namespace http = boost::beast::http;

constexpr std::size_t max_http_clients = 500;
constexpr std::uint64_t max_uploads_bytes = 1'000'000'000;  // They are in memory, all at once.
constexpr std::uint32_t max_header_bytes = 16'384;
constexpr std::chrono::seconds http_patience(30);  // For a header, or for any piece of a body.
constexpr std::chrono::seconds drain_patience(5);

std::string address_text(const boost::asio::ip::address& address) {
  return address.is_v6() && address.to_v6().is_v4_mapped()
             ? make_address_v4(boost::asio::ip::v4_mapped, address.to_v6()).to_string()
             : address.to_string();
}

bool is_bad_http(boost::beast::error_code failure) {
  return failure.category() == make_error_code(http::error::bad_method).category() &&
         failure != http::error::end_of_stream;
}

}  // namespace

// One connection, and one request of it at a time. It lives as long as something waits for it.
class HttpClient : public std::enable_shared_from_this<HttpClient> {
 public:
  HttpClient(Clients& clients, ClientSocket socket)
      : clients_(clients),
        loop_(socket.get_executor()),
        peer_address_(address_text(socket.remote_endpoint().address())),
        local_address_(address_text(socket.local_endpoint().address())),
        stream_(std::move(socket)) {}

  void read_header() {
    admitted_ = false;
    serializer_.reset();
    response_ = {};
    parser_.emplace();
    parser_->header_limit(max_header_bytes);
    // The route's own limit is not known yet.
    parser_->body_limit(std::numeric_limits<std::uint64_t>::max());
    stream_.expires_after(http_patience);
    http::async_read_header(stream_, buffer_, *parser_, then(&HttpClient::on_header));
  }

  // Whether it is in the middle of a request that was let in.
  [[nodiscard]] bool is_at_work() const { return admitted_; }
  void close() { stream_.close(); }

 private:
  using Failure = boost::beast::error_code;
  using Next = void (HttpClient::*)(Failure, std::size_t);

  std::function<void(Failure, std::size_t)> then(Next next) {
    return boost::beast::bind_front_handler(next, shared_from_this());
  }

  // Brings an answer from any thread back to the loop.
  template <typename Answer>
  std::function<void(Answer)> on_loop(void (HttpClient::*next)(Answer)) {
    return [self = shared_from_this(), next](Answer answer) mutable {
      const auto loop = self->loop_;
      boost::asio::post(loop, std::function<void()>([self = std::move(self), next,
                                                     answer = std::move(answer)]() mutable {
                          (*self.*next)(std::move(answer));
                        }));
    };
  }

  void on_header(Failure failure, std::size_t /*bytes*/) {
    if (failure) {
      refuse_unreadable(failure);
      return;
    }
    const BeastRequest& head = parser_->get();
    request_ = std::make_shared<HttpRequest>(HttpRequest{
        .method = std::string(head.method_string()),
        .target = std::string(head.target()),
        .host = head.count(http::field::host) == 1 ? std::string(head[http::field::host]) : "",
        .authorization = std::string(head[http::field::authorization]),
        .cookies = std::string(head[http::field::cookie]),
        .if_none_match = std::string(head[http::field::if_none_match]),
        .stamp = std::string(head[stamp_header]),
        .upgrade = boost::beast::websocket::is_upgrade(head),
        .peer_address = peer_address_,
        .local_address = local_address_});
    if (head.count(http::field::origin) > 0) {
      request_->origin = std::string(head[http::field::origin]);
    }
    clients_.service->admit(request_, on_loop(&HttpClient::on_admission));
  }

  void on_admission(Admission admission) {
    max_body_bytes_ = admission.max_body_bytes;
    if (admission.refusal) {
      respond(std::move(*admission.refusal));
    } else if (admission.opens_socket) {
      open_socket();
    } else if (parser_->content_length().value_or(0) > max_body_bytes_) {
      refuse_unreadable(http::error::body_limit);
    } else if (admission.is_upload && !reserve_upload()) {
      respond(clients_.service->refuse(429, "too much is being uploaded at once",
                                       "Try again when another upload has ended."));
    } else {
      admitted_ = admission.is_upload;  // Nothing else has a reason to be slow.
      parser_->body_limit(max_body_bytes_);
      buffer_.reserve(std::min<std::size_t>(parser_->content_length().value_or(0), 65'536));
      if (boost::beast::iequals(parser_->get()[http::field::expect], "100-continue")) {
        static constexpr std::string_view go_on = "HTTP/1.1 100 Continue\r\n\r\n";
        boost::asio::async_write(stream_, boost::asio::buffer(go_on.data(), go_on.size()),
                                 then(&HttpClient::read_body));
      } else {
        read_body({}, 0);
      }
    }
  }

  bool reserve_upload() {
    const std::uint64_t own_bytes = parser_->content_length().value_or(max_body_bytes_);
    std::uint64_t all_bytes = own_bytes;
    for (const auto& connection : clients_.connections) {
      if (const auto other = connection.lock()) {
        all_bytes += other->upload_bytes_;
      }
    }
    upload_bytes_ = own_bytes;
    return all_bytes <= max_uploads_bytes;
  }

  void open_socket() {
    if (has_room_for_a_watcher(clients_)) {
      stream_.expires_never();
      begin_live_client(clients_, stream_.release_socket(), parser_->get(), request_);
    } else {
      respond(clients_.service->refuse(429, "too many screens are watching", "Close some."));
    }
  }

  void read_body(Failure failure, std::size_t /*bytes*/) {
    if (failure) {
      refuse_unreadable(failure);
    } else if (parser_->is_done()) {
      admitted_ = true;
      request_->body = std::move(parser_->get().body());
      clients_.service->handle(std::exchange(request_, {}), on_loop(&HttpClient::respond));
    } else {
      stream_.expires_after(http_patience);
      http::async_read_some(stream_, buffer_, *parser_, then(&HttpClient::read_body));
    }
  }

  void refuse_unreadable(Failure failure) {
    const Service& service = *clients_.service;
    if (failure == http::error::header_limit) {
      respond(service.refuse(431, "the request's header is too large",
                             fmt::format("Keep it under {} bytes.", max_header_bytes)));
    } else if (failure == http::error::body_limit) {
      respond(service.refuse(413, "the request's body is too large",
                             fmt::format("This route takes at most {} bytes.", max_body_bytes_)));
    } else if (is_bad_http(failure)) {
      respond(service.refuse(400,
                             fmt::format("the request is not HTTP/1.1 ({})", failure.message()),
                             "Send plain HTTP. For HTTPS, put a reverse proxy in front."));
    }
  }

  void respond(HttpResponse answer) {
    upload_bytes_ = 0;
    const bool whole = parser_->is_header_done() && parser_->is_done();
    response_.result(static_cast<unsigned>(answer.status));
    response_.keep_alive(whole && parser_->keep_alive());
    if (!answer.content_type.empty()) {
      response_.set(http::field::content_type, answer.content_type);
    }
    for (const auto& [name, value] : answer.headers) {
      response_.set(name, value);
    }
    if (answer.status != 304) {
      response_.content_length(answer.body.size());
    }
    if (!parser_->is_header_done() || parser_->get().method() != http::verb::head) {
      response_.body() = std::move(answer.body);
    }
    serializer_.emplace(response_);
    write_response({}, 0);
  }

  void write_response(Failure failure, std::size_t /*bytes*/) {
    if (failure) {
      return;
    }
    if (!serializer_->is_done()) {
      stream_.expires_after(http_patience);
      http::async_write_some(stream_, *serializer_, then(&HttpClient::write_response));
    } else if (response_.keep_alive()) {
      read_header();
    } else {
      // Closing on unread bytes would reset the connection, and lose the answer on its way.
      admitted_ = false;
      std::ignore = stream_.socket().shutdown(ClientSocket::shutdown_send, failure);
      stream_.expires_after(drain_patience);
      buffer_.clear();
      drain(failure, 0);
    }
  }

  void drain(Failure failure, std::size_t /*bytes*/) {
    if (!failure) {
      stream_.async_read_some(buffer_.prepare(65'536), then(&HttpClient::drain));
    }
  }

  Clients& clients_;
  boost::asio::io_context::executor_type loop_;
  std::string peer_address_;
  std::string local_address_;
  boost::beast::basic_stream<boost::asio::ip::tcp, boost::asio::io_context::executor_type> stream_;
  boost::beast::flat_buffer buffer_;
  std::optional<http::request_parser<http::string_body>> parser_;
  Service::Shared request_;
  std::size_t max_body_bytes_ = 0;
  std::uint64_t upload_bytes_ = 0;
  bool admitted_ = false;
  http::response<http::string_body> response_;
  std::optional<http::response_serializer<http::string_body>> serializer_;
};

void begin_http_client(Clients& clients, ClientSocket socket) {
  auto& connections = clients.connections;
  connections.remove_if([](const auto& one) { return one.expired(); });
  if (connections.size() >= max_http_clients) {
    // The new one may bring a stop, so the oldest idle one makes way, or else the oldest.
    const auto idle = std::ranges::find_if(connections, [](const auto& one) {
      const auto client = one.lock();
      return !client || !client->is_at_work();
    });
    const auto leaving = idle == connections.end() ? connections.begin() : idle;
    if (const auto client = leaving->lock()) {
      client->close();
    }
    connections.erase(leaving);
  }
  const auto client = std::make_shared<HttpClient>(clients, std::move(socket));
  connections.push_back(client);
  client->read_header();
}

}  // namespace runnel
