package user

import (
	"context"
	"embed"
	"errors"
	"runtime"
	"time"

	"go.uber.org/fx"

	"github.com/latchkey/latchkey/internal/authority"
	"github.com/latchkey/latchkey/internal/cache"
	"github.com/latchkey/latchkey/internal/catalogue"
	"github.com/latchkey/latchkey/internal/custody"
	"github.com/latchkey/latchkey/internal/password"
	"github.com/latchkey/latchkey/internal/portable"
	"github.com/latchkey/latchkey/internal/rules"
	"github.com/latchkey/latchkey/internal/wiring"
	"github.com/latchkey/latchkey/modules/database"
	"github.com/latchkey/latchkey/modules/events"
	"github.com/latchkey/latchkey/modules/kit"
	"github.com/latchkey/latchkey/modules/rbac"
	"github.com/latchkey/latchkey/modules/tenant"
)

// ModuleName names the module.
const ModuleName = "UserManager"

//go:embed messages migrations
var files embed.FS

// Params lists the module's dependencies.
type Params struct {
	kit.Params
	Database    *database.Database
	Events      *events.Bus
	Caches      *cache.Set         `from:"events"`
	Subscribers wiring.Subscribers `from:"events"`
	Catalogue   *catalogue.Catalogue
	Actors      *authority.Actors
	Rules       *rules.Book           `from:"tenant"`
	Tenants     *tenant.TenantManager `name:"tenant"`
	RBAC        *rbac.RBACManager     `name:"rbac"`
}

type settings struct {
	CreateDefaultAdmin     bool     `setting:"create_default_admin"`
	DefaultAdminPassword   string   `setting:"default_admin_password,secret"`
	PasswordHash           string   `setting:"password_hash" oneof:"argon2id bcrypt"`
	BcryptCost             int      `setting:"bcrypt_cost" min:"4" max:"16"`
	MinPasswordLength      int      `setting:"min_password_length" min:"1" max:"72"`
	RequirePasswordClasses bool     `setting:"require_password_classes"`
	StrictPasswords        bool     `setting:"strict_passwords"`
	ForbiddenWords         []string `setting:"forbidden_words"`
	HashWorkers            int      `setting:"hash_workers" min:"0" max:"1024"`
	HashQueue              int      `setting:"hash_queue" min:"0" max:"100000"`

	BreachCheckURL     string        `setting:"breach_check_url,url"`
	BreachCheckTimeout time.Duration `setting:"breach_check_timeout" min:"1ms" max:"20s"`
}

// UserManager reads and changes users.
type UserManager struct {
	kit.Module[*Params]
	settings settings
	scheme   password.Scheme
	hasher   *password.Hasher
	cache    *cache.Cache[User]
	breaches *rangeService // nil unless user.breach_check_url is set

	locks          custody.Locks
	beforeRegister wiring.Hooks[Applicant]
	waysIn         []func(*database.Tx, User) (bool, error)
}

// Module provides *UserManager, by type and under the name "user".
func Module(scope string) fx.Option {
	return kit.Define(scope, func() *UserManager { return &UserManager{} }, kit.Messages(files),
		kit.Named[*UserManager]("user"), kit.Command(userCommand),
		fx.Provide(func(m *UserManager) *custody.Locks { return &m.locks }),
		fx.Provide(func(m *UserManager) (custody.Staff, *custody.Handiwork) { return staff{m}, &custody.Handiwork{} }),
		fx.Provide(func(m *UserManager) portable.Users { return mover{m} }),
		fx.Provide(func(m *UserManager) custody.Invitees[Profile] { return invitees{m} }),
		fx.Provide(func(m *UserManager) (custody.Users, custody.Registrar[Registration]) {
			return custodian{m}, registrar{m}
		}))
}

// InitDefaultConfigs declares the settings.
func (m *UserManager) InitDefaultConfigs() {
	m.settings = settings{CreateDefaultAdmin: true, PasswordHash: "argon2id", BcryptCost: 12, MinPasswordLength: 8, HashQueue: 256}
	m.settings.BreachCheckTimeout = 3 * time.Second
	m.BindSettings(&m.settings)
}

// Setup declares the tables and the cache, and sizes the hash queue.
func (m *UserManager) Setup() error {
	s := m.settings
	if m.scheme = password.Argon2id(); s.PasswordHash == "bcrypt" {
		m.scheme = password.Bcrypt(s.BcryptCost)
	}
	mistakes := m.setUpBreachCheck()
	if err := password.CheckStorable(m.scheme, s.DefaultAdminPassword); err != nil {
		mistakes = errors.Join(m.BadSetting("default_admin_password", "a password, which %v", err), mistakes)
	}
	if mistakes != nil {
		return mistakes
	}
	if s.HashWorkers == 0 {
		s.HashWorkers = runtime.GOMAXPROCS(0)
	}
	m.hasher = password.NewHasher(m.scheme, s.HashWorkers, s.HashQueue)
	m.cache = cache.New(m.Params().Caches, cache.Spec[User]{Name: cache.Users, Query: queryUser, Codec: &userCodec})
	m.Params().Actors.Add(m.confirmActor)
	events.Subscribe(m.Params().Events, func(tx *database.Tx, _ rbac.Deleted) error {
		// Otherwise the role's former users would get the next role that has the same key.
		return m.cache.InvalidateTenant(tx)
	})
	events.Subscribe(m.Params().Events, onPasswordChanged)
	return m.Params().Database.AddMigrations("user", files)
}

// OnServe creates the first administrator.
func (m *UserManager) OnServe(ctx context.Context) error {
	if !m.settings.CreateDefaultAdmin {
		return nil
	}
	return m.createFirstAdmin(ctx)
}

// Figures reports the hash queue, and the checks for breached passwords.
func (m *UserManager) Figures(context.Context) []kit.Figure {
	working, waiting, refused := m.hasher.Load()
	return append([]kit.Figure{
		{Name: "latchkey_hash_working", Help: "Passwords being hashed.", Value: float64(working)},
		{Name: "latchkey_hash_waiting", Help: "Passwords waiting for a worker.", Value: float64(waiting)},
		{Name: "latchkey_hash_refused_total", Help: "Passwords that found the queue full.", Value: float64(refused)},
	}, m.breachFigures()...)
}
