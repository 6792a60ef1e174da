// Package command is the detnetsim command line. A program that registers mechanisms or routers of its own
// with package scenarios, and then calls [Main], has every command with those added.
package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/detnetsim/detnetsim/internal/diag"
	_ "github.com/detnetsim/detnetsim/scenarios" // registers the built-in mechanisms
)

// The exit statuses.
const (
	exitOK       = 0
	exitFailed   = 1
	exitBadInput = 2
)

// commands holds a constructor for each command. Each command's file registers its own.
var commands []func() *cobra.Command

func register(newCommand func() *cobra.Command) { commands = append(commands, newCommand) }

// Main runs the command that the program's arguments name, and exits with its status.
func Main() {
	useHugePages()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	os.Exit(Run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// Run runs the command that args name, and returns its exit status: 0, 1 for a failure, or 2 for bad input.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRoot()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	refuseUnknownTopics(root)
	started := false
	onStart(root, func() { started = true })

	ctx, stop := watchMemory(ctx, memoryCeiling())
	defer stop()
	command, err := root.ExecuteContextC(ctx)
	if err != nil && diag.IsBadInput(context.Cause(ctx)) {
		err = context.Cause(ctx)
	}
	status := exitFailed
	switch {
	case err == nil:
		return exitOK
	case !started:
		err, status = fmt.Errorf("%w\nSee '%s --help'", err, command.CommandPath()), exitBadInput
	case diag.IsBadInput(err):
		status = exitBadInput
	case errors.Is(err, context.Canceled):
		err = errors.New("interrupted")
	}
	_, _ = fmt.Fprintln(stderr, err)
	return status
}

// onStart calls started when a command's own work begins. Any error before that is one of usage.
func onStart(command *cobra.Command, started func()) {
	if run := command.RunE; run != nil {
		command.RunE = func(command *cobra.Command, args []string) error {
			started()
			return run(command, args)
		}
	}
	for _, child := range command.Commands() {
		onStart(child, started)
	}
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "detnetsim",
		Short: "A packet-level simulator for Deterministic Networking",
		Long: `detnetsim tells whether flows arrive inside their delay windows: under plain priority,
shapers or gates, beside TCP, with imperfect clocks, and through failures.`,
		Example: `  detnetsim run quickstart                  # a small network, in under a second
  detnetsim examples quickstart > my.yaml   # start a scenario of your own
  detnetsim run my.yaml --set seed=7
  detnetsim compare my.yaml                 # which mechanism would do
  detnetsim run                             # the Pulse+ paper's experiment`,
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	for _, newCommand := range commands {
		root.AddCommand(newCommand())
	}
	return root
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
