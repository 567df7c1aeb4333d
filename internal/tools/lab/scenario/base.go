package scenario

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/amf-router/amf-router/internal/platform/strict"
	"github.com/amf-router/amf-router/internal/router/routerconfig"
)

// baseName is the file of defaults for the scenarios in its folder, and in the
// folders directly below.
const baseName = "base.yaml"

// setting is a configuration and a UE, still unread. In a file, each is a
// mapping or the path of a file of its own.
type setting struct {
	Config yaml.Node `yaml:"config"`
	UE     yaml.Node `yaml:"ue"`
}

// base returns the defaults of a scenario: those of the file that it names,
// else of the nearest base.yaml, else none.
func (l loader) base(scenarioPath, named string) (setting, error) {
	candidates := []string{named}
	if named == "" {
		candidates = []string{baseName, filepath.Join("..", baseName)}
	}
	for _, name := range candidates {
		path := resolvePath(scenarioPath, name)
		root, err := l.readYAML(path)
		if named == "" && errors.Is(err, os.ErrNotExist) {
			continue
		} else if err != nil {
			return setting{}, err
		}
		var file setting
		d := newDecoder(path)
		if d.Decode(root, &file); d.Err() != nil {
			return setting{}, d.Err()
		}
		base, err := l.change(&setting{}, path, &file)
		if err != nil {
			return setting{}, err
		}
		return base, base.check(path)
	}
	return setting{}, nil
}

// check reads what a file gives by itself, so that an error cites that file and
// not the scenario into which it is merged.
func (s *setting) check(path string) (err error) {
	if s.Config.Kind != 0 {
		_, err = routerconfig.Decode(path, &s.Config)
	}
	if s.UE.Kind != 0 && err == nil {
		_, _, err = routerconfig.DecodeUE(path, &s.UE, time.Time{})
	}
	return err
}

// change returns a setting with the changes that the file at path makes.
func (l loader) change(s *setting, path string, changes *setting) (setting, error) {
	own := setting{*unalias(&changes.Config), *unalias(&changes.UE)}
	if isPath(&own.Config) {
		file := resolvePath(path, own.Config.Value)
		root, err := l.readYAML(file)
		if err != nil {
			return setting{}, err
		}
		// These have no say in a decision, and may hold variables that are not set here.
		own.Config = without(root, "redis", "grpc", "metrics")
		if err := (&setting{Config: own.Config}).check(file); err != nil {
			return setting{}, err
		}
	}
	if isPath(&own.UE) {
		file := resolvePath(path, own.UE.Value)
		root, err := l.readYAML(file)
		if err != nil {
			return setting{}, err
		}
		own.UE = *root
		if err := (&setting{UE: own.UE}).check(file); err != nil {
			return setting{}, err
		}
	}
	return setting{mergeConfig(&s.Config, &own.Config), merge(&s.UE, &own.UE)}, nil
}

// merge returns base with the keys of changes in place of its own. A null thus
// takes a key away.
func merge(base, changes *yaml.Node) yaml.Node {
	base, changes = unalias(base), unalias(changes)
	if changes.Kind == 0 {
		return *base
	}
	merged := *changes
	if base.Kind != yaml.MappingNode || changes.Kind != yaml.MappingNode {
		return merged
	}
	merged.Content = slices.Clone(changes.Content)
	for pair := range slices.Chunk(base.Content, 2) {
		if indexOfKey(changes, pair[0].Value) < 0 {
			merged.Content = append(merged.Content, pair...)
		}
	}
	return merged
}

// mergeConfig is merge, and merges the keys of policy in turn.
func mergeConfig(base, changes *yaml.Node) yaml.Node {
	merged := merge(base, changes)
	if old, changed := indexOfKey(base, "policy"), indexOfKey(changes, "policy"); old >= 0 && changed >= 0 {
		merged.Content[changed+1] = new(merge(base.Content[old+1], changes.Content[changed+1]))
	}
	return merged
}

func without(mapping *yaml.Node, keys ...string) yaml.Node {
	rest := *mapping
	for _, key := range keys {
		if i := indexOfKey(&rest, key); i >= 0 {
			rest.Content = slices.Concat(rest.Content[:i], rest.Content[i+2:])
		}
	}
	return rest
}

func indexOfKey(mapping *yaml.Node, key string) int {
	for i := 0; mapping.Kind == yaml.MappingNode && i < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			return i
		}
	}
	return -1
}

func unalias(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

func isPath(node *yaml.Node) bool { return node.Kind == yaml.ScalarNode && node.ShortTag() == "!!str" }

// resolvePath returns the path of a file that another names.
func resolvePath(path, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(filepath.Dir(path), name)
}

func (l loader) readYAML(path string) (*yaml.Node, error) {
	data, err := l.readFile(path)
	if err != nil {
		return nil, err
	}
	return strict.Parse(path, data)
}
