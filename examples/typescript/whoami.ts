import createClient from "openapi-fetch";
import type {paths} from "./api.js";

declare const process: {env: Record<string, string | undefined>};

const api = createClient<paths>({baseUrl: process.env.SERVER ?? "http://127.0.0.1:8080"});

const login = await api.POST("/apis/v1/auth/login", {body: {identifier: "admin", password: process.env.PASSWORD ?? ""}});
if (login.error) throw new Error(`${login.error.code}: ${login.error.error}`);

const me = await api.GET("/apis/v1/auth/me", {headers: {Authorization: `Bearer ${login.data.token.access_token}`}});
if (me.error) throw new Error(me.error.error);

console.log(`${me.data.user.email} holds ${me.data.user.permissions.join(", ")}`);
