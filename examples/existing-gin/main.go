// Existing-gin is an application with its own router, database and main function,
// on which Latchkey is mounted.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/gin-gonic/gin"
	gormsqlite "github.com/libtnb/sqlite"
	"go.uber.org/fx"
	gormpostgres "gorm.io/driver/postgres"
	"gorm.io/gorm"

	"github.com/latchkey/latchkey/app"
	"github.com/latchkey/latchkey/app/core"
	"github.com/latchkey/latchkey/modules/config"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/kit"
)

type note struct {
	ID       uint   `json:"id"`
	AuthorID string `json:"author_id"`
	Text     string `json:"text" binding:"required"`
}

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	// What the application had before.
	dialector := gormsqlite.Open("notes.db?_pragma=busy_timeout(10000)")
	if url := os.Getenv("DATABASE_URL"); url != "" {
		dialector = gormpostgres.Open(url)
	}
	db, err := gorm.Open(dialector)
	if err != nil {
		return err
	}
	if err := db.AutoMigrate(&note{}); err != nil {
		return err
	}
	engine := gin.New()

	// What it adds.
	var guard *http_server.HTTPServer
	latchkey, err := core.New(kit.Host{Settings: config.Source{Environ: os.Environ()}},
		app.Modules(), http_server.Mount(engine), database.Use(db), fx.Populate(&guard))
	if err != nil {
		return err
	}
	if err := latchkey.Start(ctx); err != nil {
		return err
	}
	engine.GET("/notes", guard.Require(http_server.SignedIn), listNotes(db))
	engine.POST("/notes", guard.Require(http_server.Permission("note:write")), addNote(db))

	return errors.Join(serve(ctx, engine), latchkey.Stop(context.Background()))
}

func listNotes(db *gorm.DB) gin.HandlerFunc {
	return func(c *gin.Context) {
		var notes []note
		if db.Where("author_id = ?", http_server.PrincipalOf(c).UserID).Find(&notes).Error != nil {
			c.Status(http.StatusInternalServerError)
			return
		}
		c.JSON(http.StatusOK, notes)
	}
}

func addNote(db *gorm.DB) gin.HandlerFunc {
	return func(c *gin.Context) {
		var n note
		if c.BindJSON(&n) != nil {
			return
		}
		if n.ID, n.AuthorID = 0, http_server.PrincipalOf(c).UserID; db.Create(&n).Error != nil {
			c.Status(http.StatusInternalServerError)
			return
		}
		c.JSON(http.StatusCreated, n)
	}
}

// serve returns once the requests in flight have finished.
func serve(ctx context.Context, handler http.Handler) error {
	listener, err := net.Listen("tcp", cmp.Or(os.Getenv("ADDRESS"), "127.0.0.1:8080"))
	if err != nil {
		return err
	}
	fmt.Printf("Notes is listening on http://%s\n", listener.Addr())
	server := &http.Server{Handler: handler, ReadTimeout: 15 * time.Second}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return server.Shutdown(context.Background())
	}
}
