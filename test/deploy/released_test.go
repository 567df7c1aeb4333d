package deploy

import (
	"path/filepath"
	"testing"

	"github.com/amf-router/amf-router/internal/platform/testenv"
)

// releasedCommit is the latest release, from which an upgrade has to work.
const releasedCommit = "a962344"

// exportRelease writes these paths of the release to a folder; without any, all of it.
func exportRelease(t *testing.T, paths ...string) (tree string) {
	tree, archive := t.TempDir(), filepath.Join(t.TempDir(), "release.tar")
	if _, err := try(command(t, "git", append([]string{"-C", root, "archive", "--output", archive, releasedCommit}, paths...)...)); err != nil {
		testenv.Missing(t, "needs the project's history: %v", err)
	}
	run(t, command(t, "tar", "-xf", archive, "-C", tree))
	return tree
}
