#include <phonon_gsis/base/errors.h>

#include "support/child_process.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>

namespace PhononGSIS::detail
{
  namespace
  {
    /** The last byte that a child sends says what came before it. */
    constexpr char result_mark = 'R', error_mark = 'E';

    void
    detach_from_parent()
    {
      const int nowhere = open("/dev/null", O_RDWR);
      for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
        dup2(nowhere, stream);
      for (const int signal :
           {SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGINT, SIGTERM})
        std::signal(signal, SIG_DFL);
      const rlimit no_core_file = {0, 0};
      setrlimit(RLIMIT_CORE, &no_core_file);
    }

    [[noreturn]] void
    work_and_exit(const std::function<std::string()> &work, const int pipe)
    {
      detach_from_parent();
      std::string reply;
      try
        {
          reply = work() + result_mark;
        }
      catch (const std::exception &error)
        {
          reply = error.what() + std::string(1, error_mark);
        }
      catch (...)
        {
          _exit(1);
        }
      for (std::size_t sent = 0; sent < reply.size();)
        {
          const ssize_t count =
            write(pipe, reply.data() + sent, reply.size() - sent);
          if (count < 0)
            _exit(1);
          sent += count;
        }
      _exit(0);
    }

    std::string
    read_all(const int pipe)
    {
      std::string             bytes;
      std::array<char, 65536> buffer{};
      for (ssize_t count = 0;
           (count = read(pipe, buffer.data(), buffer.size())) != 0;)
        if (count > 0)
          bytes.append(buffer.data(), count);
        else if (errno != EINTR)
          break;
      return bytes;
    }
  } // namespace

  std::optional<std::string>
  run_in_child_process(const std::function<std::string()> &work)
  {
    std::array<int, 2> ends{};
    const pid_t        child = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
    if (child < 0)
      throw std::system_error(
        errno, std::generic_category(), "cannot start a child process");
    if (child == 0)
      {
        close(ends[0]);
        work_and_exit(work, ends[1]);
      }

    close(ends[1]);
    std::string reply = read_all(ends[0]);
    close(ends[0]);
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
      continue;
    if (status != 0 || reply.empty())
      return std::nullopt;

    const char mark = reply.back();
    reply.pop_back();
    if (mark == error_mark)
      throw InputError(reply);
    return reply;
  }
} // namespace PhononGSIS::detail
