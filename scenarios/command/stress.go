package command

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/detnetsim/detnetsim/scenarios/command/internal/outdir"
	"github.com/detnetsim/detnetsim/scenarios/command/internal/record"
	"github.com/detnetsim/detnetsim/scenarios/command/internal/stress"
	"github.com/detnetsim/detnetsim/scenarios/internal/spec"
	"github.com/detnetsim/detnetsim/sim"
)

func init() { register(newStress) }

type stressFlags struct {
	listingFlags
	dir string
}

func newStress() *cobra.Command {
	var flags stressFlags
	cmd := &cobra.Command{
		Use:   "stress SCENARIO",
		Short: "Search for each flow's worst delay, and write scenarios that replay it",
		Long: `stress keeps each setting's plan, and searches the sources' phases, and the best-effort frames in
the way, for each DetNet flow's greatest delay. The true worst case lies between what it finds and
the bound. For each flow it writes a scenario that 'detnetsim run' takes to that very delay.

The exit status is 1 if a bound is passed, or a guaranteed flow loses a packet with no failure to blame.`,
		Example: `  detnetsim stress vehicle
  detnetsim stress my.yaml --setting priority --flow robot -o worst
  detnetsim run worst/priority-robot.yaml --trace robot`,
		Args: operands,
		RunE: func(cmd *cobra.Command, args []string) error { return flags.run(cmd, args[0]) },
	}
	flags.addTo(cmd, 20)
	cmd.Flags().StringVarP(&flags.dir, "output", "o", "", "write the replays to `DIR` (default results/<name>+stress)")
	cmd.Flags().Lookup("setting").Usage = "search only in the setting `NAME` (repeatable)"
	cmd.Flags().Lookup("flow").Usage = "search only for the flow `NAME` (repeatable)"
	return cmd
}

type stressView struct {
	scenarioView
	Settings []settingView `json:"settings"`
	Flows    []flowStress  `json:"flows"`
	// Broken has each promise that was broken, after the replay that shows it.
	Broken []string `json:"broken"`
}

type flowStress struct {
	Setting     string       `json:"setting"`
	Name        string       `json:"name"`
	To          string       `json:"to"`
	Guaranteed  bool         `json:"guaranteed"`
	Booked      bool         `json:"booked"`
	Found       *nanoseconds `json:"found_ns"`     // nil if no packet arrives
	BoundMax    *nanoseconds `json:"bound_max_ns"` // nil if there is none
	RequiredMax nanoseconds  `json:"required_max_ns"`
	Lost        int64        `json:"lost"`
	Replay      string       `json:"replay"`
	multicast   bool
}

func (f *stressFlags) run(cmd *cobra.Command, arg string) error {
	scenario, settings, err := f.load(cmd, arg)
	if err != nil {
		return err
	}
	dir := cmp.Or(f.dir, defaultDir(scenario.Name)+"+stress")
	stage, err := outdir.Begin(dir, "stress")
	if err != nil {
		return err
	}
	defer stage.Discard()
	if scenario, err = scenario.Tuned(cmd.Context()); err != nil {
		return err
	}
	view := stressView{scenarioView: viewScenario(scenario), Flows: []flowStress{}, Broken: []string{}}
	if err := f.search(cmd, scenario, settings, &replayFolder{stage.Dir, dir, map[string]bool{}}, &view); err != nil {
		return err
	}
	if err := stage.Commit(cmd.Context()); err != nil {
		return err
	}
	if err := f.print(cmd.OutOrStdout(), view); err != nil || len(view.Broken) == 0 {
		return err
	}
	verdict := "A promise was broken, which is a fault of detnetsim. Please report it with the replay."
	if scenario.Clocks != nil {
		verdict = "A promise was broken. Unless a clock is beyond clocks.error or clocks.drift, that is a fault of detnetsim: please report it with the replay."
	}
	return errors.New(strings.Join(append(slices.Clip(firstEntries(view.Broken, f.limit)), verdict), "\n"))
}

func (f *stressFlags) search(cmd *cobra.Command, scenario *spec.Scenario, settings []spec.Setting, folder *replayFolder, view *stressView) error {
	var labels []string
	for _, setting := range settings {
		labels = append(labels, setting.Name)
	}
	progress := startBars(cmd.ErrOrStderr(), labels...)
	defer progress.stop()
	for i, name := range labels {
		progress.show(i, "planning", 0)
		setting := scenario.Settings[slices.IndexFunc(scenario.Settings, func(s spec.Setting) bool { return s.Name == name })] // as tuned
		study, err := stress.New(cmd.Context(), scenario, setting)
		if err != nil {
			return err
		}
		all, err := study.Search(cmd.Context(), f.shows, func(done float64) { progress.show(i, "searching", done) })
		if err != nil {
			return err
		}
		if err := view.add(study, all, folder); err != nil {
			return err
		}
	}
	return nil
}

// add writes a setting's replays, and notes what they show.
func (v *stressView) add(study *stress.Study, all []stress.Worst, folder *replayFolder) error {
	setting := study.Setting.Name
	files, replay := study.Scenario.Replays(study.Setting)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := os.WriteFile(filepath.Join(folder.staged, name), files[name], 0o666); err != nil {
			return err
		}
	}
	write := func(stem string, releases []spec.Release, broken []string) (path string, err error) {
		path, err = folder.write(stem, replay(releases))
		for _, promise := range broken {
			v.Broken = append(v.Broken, oneLine(path+": "+promise))
		}
		return path, err
	}
	asStated, err := write(setting, study.Scenario.Releases, study.Broken())
	for i := 0; i < len(all) && err == nil; i++ {
		worst := &all[i]
		flow := flowStress{setting, worst.Name, worst.To, worst.Guaranteed, worst.Booked, unlessZero(worst.MaxDelay), unlessZero(worst.BoundMax),
			nanoseconds(worst.RequiredMax), worst.Lost, asStated, worst.Multicast}
		if worst.Releases != nil {
			flow.Replay, err = write(setting+"-"+listenerLabel(worst.Name, worst.To, worst.Multicast), worst.Releases, worst.Broken)
		}
		v.Flows = append(v.Flows, flow)
	}
	v.Settings = append(v.Settings, viewSetting(study.Planned))
	return err
}

func unlessZero(t sim.Time) *nanoseconds {
	if t == 0 {
		return nil
	}
	return (*nanoseconds)(&t)
}

// replayFolder gives each replay a name that is its own on any file system, and safe in a shell.
type replayFolder struct {
	staged, final string
	taken         map[string]bool
}

func (f *replayFolder) write(stem string, text []byte) (path string, err error) {
	stem = record.PlainName(stem)
	name := stem + ".yaml"
	for n := 2; f.taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s+%d.yaml", stem, n)
	}
	f.taken[strings.ToLower(name)] = true
	return filepath.Join(f.final, name), os.WriteFile(filepath.Join(f.staged, name), text, 0o666)
}
