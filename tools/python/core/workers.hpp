#pragma once

#include "bridge.hpp"
#include "service/workers.hpp"

namespace psidx::python {

/// The package's `Dispatcher`, as a run sees it. It is called without the GIL, which Dask's threads need.
template <class Base>
class Dispatched : public Base {
 public:
  void send(const Index& index, service::Division division, std::string_view task) override {
    const Locked locked;
    call_python(dispatcher().attr("send"), nb::make_tuple(index.path(), index.fingerprint(),
                                                          index.shard_count(), division, to_bytes(task)));
  }

  bool are_busy() override {
    const Locked locked;
    return nb::cast<bool>(call_python(dispatcher().attr("is_busy")));
  }

  void receive(const std::function<void(std::string_view)>& take) override {
    const Locked locked;
    for (const nb::handle reply : call_python(dispatcher().attr("receive"))) {
      const std::string_view bytes = view_of(nb::cast<nb::bytes>(reply));
      without_gil([&] { take(bytes); });
    }
  }

 protected:
  virtual nb::object dispatcher() = 0;
};

}  // namespace psidx::python
