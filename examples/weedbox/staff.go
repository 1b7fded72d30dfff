package main

import (
	"net/http"

	"github.com/gin-gonic/gin"
	"github.com/spf13/viper"
	"go.uber.org/fx"

	"github.com/latchkey/latchkey/examples/weedbox/standin"
	"github.com/latchkey/latchkey/modules/http_server"
	"github.com/latchkey/latchkey/modules/user"
)

// staff is one of the application's own modules. It takes a guard and a manager from Latchkey's.
type staff struct {
	fx.In

	Lifecycle fx.Lifecycle
	Server    *standin.HTTPServer
	Guard     *http_server.HTTPServer
	Users     *user.UserManager `name:"user"`
}

func staffModule(scope string) fx.Option {
	return fx.Module(scope, fx.Invoke(func(m staff) {
		m.Lifecycle.Append(fx.StartHook(func() {
			m.Server.GetRouter().GET("/apis/v1/badge", m.Guard.Require(http_server.Permission("badge:read")), m.badge(viper.GetString(scope+".site")))
		}))
	}))
}

func (m staff) badge(site string) gin.HandlerFunc {
	return func(c *gin.Context) {
		caller := http_server.PrincipalOf(c)
		u, err := m.Users.Get(c.Request.Context(), caller.TenantID, caller.UserID)
		if err != nil {
			c.Status(http.StatusInternalServerError)
			return
		}
		c.JSON(http.StatusOK, gin.H{"site": site, "email": u.Email, "since": u.CreatedAt.Year()})
	}
}
