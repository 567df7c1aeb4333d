package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/amf-router/amf-router/internal/nf"
	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
	"github.com/amf-router/amf-router/internal/routing"
)

// scenarioFile is a scenario as it is written. It is a case itself, or gives
// the defaults of its cases.
type scenarioFile struct {
	Rule        routing.Rule `yaml:"rule"`
	Description string       `yaml:"description" required:"true"`
	Base        string       `yaml:"base"`
	caseBody    `yaml:",inline"`
	Cases       []namedCase `yaml:"cases"`
}

type namedCase struct {
	Name     string `yaml:"name" required:"true"`
	caseBody `yaml:",inline"`
}

// caseBody has steps, or the keys of its only step.
type caseBody struct {
	setting `yaml:",inline"`
	Given   *Given `yaml:"given"`
	Step    `yaml:",inline"`
	Steps   []Step `yaml:"steps"`
}

// Load reads scenario files, and those below folders, where it takes every
// .yaml and .yml file but base.yaml. It reports the errors of all at once.
func Load(paths ...string) ([]*Scenario, error) {
	var scenarios []*Scenario
	var errs []error
	for _, root := range paths {
		files, err := findFiles(root)
		errs = append(errs, err)
		for _, path := range files {
			s, err := loadFile(path)
			if !slices.ContainsFunc(errs, func(seen error) bool { return fmt.Sprint(seen) == fmt.Sprint(err) }) {
				errs = append(errs, err) // a base file's is the same for all that use it
			}
			scenarios = append(scenarios, s)
		}
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return scenarios, nil
}

func findFiles(root string) (files []string, err error) {
	if info, err := os.Stat(root); err != nil {
		return nil, err
	} else if !info.IsDir() {
		return []string{root}, nil
	}
	// The separator makes the walk follow a root that is a symbolic link.
	err = filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if ext := strings.ToLower(filepath.Ext(path)); err == nil && !entry.IsDir() && entry.Name() != baseName && (ext == ".yaml" || ext == ".yml") {
			files = append(files, path)
		}
		return err
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s holds no scenario: no .yaml file but %s", root, baseName)
	}
	return files, err
}

func loadFile(path string) (*Scenario, error) {
	data, err := strict.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse is [Load] for one file that has been read. The files that it names,
// and its base, are looked for from path.
func Parse(path string, data []byte) (*Scenario, error) {
	return loader{strict.ReadFile}.parse(path, data)
}

// loader reads a scenario and the files that it names.
type loader struct {
	readFile func(path string) ([]byte, error)
}

func (l loader) parse(path string, data []byte) (*Scenario, error) {
	root, err := strict.Parse(path, data)
	if err != nil {
		return nil, err
	}
	var file scenarioFile
	d := newDecoder(path)
	d.Decode(root, &file)
	file.check(d)
	if err := cmp.Or(checkNoBlanks(path, root), d.Err()); err != nil {
		return nil, err
	}
	base, err := l.base(path, file.Base)
	if err != nil {
		return nil, err
	}
	if base, err = l.change(&base, path, &file.setting); err != nil {
		return nil, err
	}
	cases := file.Cases
	if len(cases) == 0 {
		cases = []namedCase{{file.Description, caseBody{Step: file.Step, Steps: file.Steps}}}
	}
	s := &Scenario{Path: path, Rule: file.Rule, Description: file.Description}
	for i := range cases {
		c, err := l.build(&cases[i], path, &base, file.Given)
		if err != nil {
			return nil, err
		}
		s.Cases = append(s.Cases, c)
	}
	return s, nil
}

func newDecoder(path string) *strict.Decoder {
	d := routerconfig.NewDecoder(path)
	d.Formats = slices.Concat(formats, d.Formats)
	return d
}

func (f *scenarioFile) check(d *strict.Decoder) {
	switch {
	case len(f.Cases) == 0:
		f.caseBody.check(d, "")
	case f.isGiven() || f.Steps != nil:
		d.Errorf("cases", "a file with cases has its steps in them")
	}
	for i := range f.Cases {
		f.Cases[i].check(d, strict.Index("cases", i)+".")
	}
}

func (c *caseBody) check(d *strict.Decoder, prefix string) {
	switch {
	case len(c.Steps) == 0:
		c.Step.check(d, prefix)
	case c.isGiven():
		d.Errorf(prefix+"steps", "give steps, or the keys of a single step, but not both")
	}
	for i := range c.Steps {
		c.Steps[i].check(d, strict.Index(prefix+"steps", i)+".")
	}
}

func (s *Step) isGiven() bool {
	return s.Uplink.Octets != nil || s.Expect.Results != nil || s.Sessions != nil || s.NFFailure != "" || s.Access != 0
}

// check refuses a step that could not fail.
func (s *Step) check(d *strict.Decoder, prefix string) {
	if s.Uplink.Octets == nil {
		d.Errorf(prefix+"uplink", "the key is required")
	}
	if s.Expect.Results == nil || slices.ContainsFunc(s.Expect.Results, func(e Expectation) bool { return e.isEmpty() }) {
		d.Errorf(prefix+"expect", "say what each result must be, such as {outcome: forwarded}")
	}
}

func (l loader) build(n *namedCase, path string, base *setting, given *Given) (*Case, error) {
	own, err := l.change(base, path, &n.setting)
	if err != nil {
		return nil, err
	}
	c := &Case{Name: n.Name, Given: *cmp.Or(n.Given, given, &Given{}), Steps: n.Steps, path: path, ue: &own.UE}
	if len(c.Steps) == 0 {
		c.Steps = []Step{n.Step}
	}
	c.Config, err = routerconfig.Decode(path, &own.Config)
	if err == nil {
		err = c.checkDrained()
	}
	_, ueErr := c.NewUE(time.Time{})
	return c, errors.Join(err, ueErr)
}

// checkDrained refuses a name that would drain nothing.
func (c *Case) checkDrained() error {
	for _, name := range c.Given.DrainedSMFs {
		if nf.Find(c.Config.NFs[nf.SMF], name) == nil {
			return fmt.Errorf("%s: %s: given.drained_smfs: the configuration defines no SMF %s", c.path, strict.Quote(c.Name), strict.Quote(name))
		}
	}
	return nil
}
