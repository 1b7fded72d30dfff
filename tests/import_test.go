package tests

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/latchkey/latchkey/internal/apptest"
)

func TestKilledImportGoesOnBesideAServer(t *testing.T) {
	Each(t, func(t *testing.T, env *Env) {
		const rows = 6000
		var file strings.Builder
		file.WriteString("email,roles\n")
		for i := range rows {
			fmt.Fprintf(&file, "user%d@example.com,crew\n", i)
		}
		server := serve(env)
		admin := server.Login("admin")
		held := func() string { return admin.Get("/users?role=crew&page_size=1").Text("total") }
		first := command(t, env.Settings, "user", "import", "--verified", WriteFile(t, "users.csv", file.String())).start()
		Eventually(t, "a batch is in", func() bool { return held() != "0" })
		server.Login("admin")
		first.kill()

		Contains(t, command(t, env.Settings, "user", "import", "--verified", "-").input(file.String()).succeeds(), "0 refused")
		Equal(t, "users with their role", held(), fmt.Sprint(rows))
		admin.Get("/users?page_size=1").Has("total", fmt.Sprint(rows+1))
		command(t, env.Settings, "user", "import", "--verified", "-").input("email\nnobody\n").start().wait(1)
	})
}
