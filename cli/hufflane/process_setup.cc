#include "cli/hufflane/process_setup.h"

#include <hufflane/files.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <csignal>

namespace hufflane::cli {
namespace {

// The shell must see the signal itself, or a script would carry on after Ctrl-C.
void clean_up_and_die(int number) {
  discard_unfinished_files();
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

void clean_up_on_signals() {
  struct sigaction action {};
  action.sa_handler = clean_up_and_die;
  sigfillset(&action.sa_mask);
  for (const int number :
       {SIGHUP, SIGINT, SIGQUIT, SIGABRT, SIGPIPE, SIGALRM, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU}) {
    struct sigaction before {};
    sigaction(number, nullptr, &before);
    if (before.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
  }
  // The write then fails like any other, and the rest of the batch goes on.
  std::signal(SIGXFSZ, SIG_IGN);
}

void occupy_closed_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // The wrong way round, so that using the stream is still an error.
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

}  // namespace hufflane::cli
