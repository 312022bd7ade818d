import type { FastifyInstance, RouteOptions } from 'fastify'
import { diagnostic } from '../../diagnostics/diagnostic.js'
import { throwIfErrors } from '../../diagnostics/mapping-error.js'
import { warn } from '../../diagnostics/warn.js'
import { withWarningsAsErrors } from '../../diagnostics/warnings-as-errors.js'
import { scopesAround } from '../../startup/register/scopes.js'
import { asJson } from '../as-json.js'
import { documentText } from '../document/document-text.js'
import { ownDocument } from '../document/document.js'
import { JointDocument, listedRoutes } from '../document/joint-document.js'
import { Listings } from '../document/listings.js'
import { onlyPublished } from '../document/published.js'
import { renderYaml, type Render } from '../hand-written/render.js'
import { RouteCollector } from '../hand-written/route-collector.js'
import type { OpenApiDocument } from '../openapi-types.js'
import type { PluginRegistration } from '../plugin-registration.js'
import { AppSwaggers } from './app-swaggers.js'
import { hasAppSwagger, offerDecorator, renamedDecorators, swaggerStandIn } from './decorator.js'
import { endpointStubs, moduleRouteStub } from './route-stubs.js'

const DOCUMENT = Symbol('fastify-endpoints.document')
const NOTHING: OpenApiDocument = { openapi: '3.1.0' }

const SWAGGER_2 =
  "The app's @fastify/swagger writes Swagger 2.0, which cannot describe the endpoints, so they are left out of it. " +
  "Register it with { openapi: { openapi: '3.1.0' } }."

/** Gives the main document, or with a name one of the `documents`. */
type ByName<Value> = (name?: string) => Value

/** The documents of an app, which all registrations of the plugin add to. Each is built when first asked for. */
export class AppDocument {
  readonly registrations: PluginRegistration[] = []
  /** The prefixes of the instances that the plugin is registered on. */
  readonly prefixes = new Set<string>()
  /** The module routes that a later @fastify/swagger of the app will not have seen. */
  readonly unseenRoutes: RouteOptions[] = []
  /** For each place where the docs are served, a function that adds the routes of a named document. */
  readonly docsMounts: ((name: string) => void)[] = []
  readonly json = cached((name) => Buffer.from(documentText(this.current(name))))
  // From the text, or objects that occur twice would become YAML aliases.
  readonly yaml = cached((name) => renderYaml(JSON.parse(String(this.json(name))) as OpenApiDocument))

  private readonly collector = new RouteCollector()
  private readonly appSwaggers = new AppSwaggers(({ draft, listedPaths }) => {
    if (draft.openapi) Object.assign(draft, this.join(draft, new Listings(listedPaths, draft.servers)))
  }, this.withhold.bind(this))
  /** What `app.swagger()` has given the app, which may have changed it since. */
  private handedOut: OpenApiDocument | undefined
  private latestJoint: JointDocument | undefined
  private served: ByName<OpenApiDocument> | undefined

  private constructor(private readonly root: FastifyInstance) {
    offerDecorator(root, (options) =>
      options?.yaml ? this.yaml() : (this.handedOut ??= asJson(this.current())),
    )
    // Only when the app is ready is it known whether it has a document of its own.
    root.addHook('onReady', async () => {
      this.askAppSwaggers()
      const owner = [...this.collector.scopes].find(hasAppSwagger)
      this.served = owner ? this.joinDocumentOf(owner) : this.ownUnlessHidden()
    })
  }

  /** The document of the app that an instance belongs to. It sees the routes that are added from now on. */
  static of(instance: FastifyInstance): AppDocument {
    const scopes = scopesAround(instance)
    const root: FastifyInstance & { [DOCUMENT]?: AppDocument } = scopes.at(-1)!
    const document = (root[DOCUMENT] ??= new AppDocument(root))
    for (const scope of scopes) document.collector.watch(scope)
    return document
  }

  /** Adds a registration. An earlier @fastify/swagger hears of it now, as the app may read that in its own `onReady`. */
  async add(registration: PluginRegistration, app: FastifyInstance): Promise<void> {
    this.registrations.push(registration)
    if (!app.hasPlugin('@fastify/swagger')) {
      await app.register(swaggerStandIn)
      this.appSwaggers.standIns.add(app)
    }
    this.askAppSwaggers()
  }

  /** The main document, or the one of that name, as it will be served. It may be a draft. */
  current(name?: string): OpenApiDocument {
    if (!this.served) throw new Error('.swagger() must be called after .ready()')
    return (name === undefined && this.handedOut) || this.served(name)
  }

  /** Says that something is not published, since we cannot tell whether the app would hide it. */
  withhold(problem: string, fix: string): void {
    const found = [diagnostic('withheldDocument', problem, fix)]
    for (const { options } of this.registrations)
      throwIfErrors(withWarningsAsErrors(found, options.warningsAsErrors))
    warn(found, this.root.log)
  }

  private askAppSwaggers(): void {
    for (const scope of [...this.collector.scopes].filter((each) => this.appSwaggers.countOn(each) > 0)) {
      const stubs = this.registrations.flatMap(({ endpoints }) => endpoints.flatMap(endpointStubs))
      this.appSwaggers.ask(scope, [...stubs, ...this.unseenRoutes.map(moduleRouteStub)])
    }
  }

  /** Our own document, less whatever a @fastify/swagger with another `decorator` name hides. */
  private ownUnlessHidden(): ByName<OpenApiDocument> {
    const found = [...this.collector.scopes].map((scope) =>
      renamedDecorators(scope, this.appSwaggers.countOn(scope)),
    )
    const isKnown = found.every((renders) => renders !== undefined)
    if (!isKnown) {
      this.appSwaggers.doubt(
        "the decorator of the app's @fastify/swagger cannot be told from others",
        'Remove its "decorator" option, or give a name to each function that the app passes to decorate().',
      )
    }
    return cached((name) => {
      const published = isKnown ? found.flat().map((render) => this.appSwaggers.read(render)) : [NOTHING]
      const { hidden, isInDoubt } = this.appSwaggers
      const filters = hidden || isInDoubt ? published.filter(({ openapi }) => openapi) : []
      return filters.reduce(onlyPublished, this.own(name))
    })
  }

  /** An operation may stand for several endpoints, of which only some are hidden. So those are left out first. */
  private own(name?: string): OpenApiDocument {
    const { hidden, isInDoubt } = this.appSwaggers
    const registrations = this.registrations.map((registration) => ({
      ...registration,
      endpoints: registration.endpoints.filter((endpoint) => !isInDoubt && !hidden?.has(endpoint)),
    }))
    return ownDocument(registrations, this.collector.gathered(), name)
  }

  private join(draft: OpenApiDocument, listings: Listings): OpenApiDocument {
    const unseen = this.collector.gathered(listedRoutes(this.unseenRoutes, listings))
    this.latestJoint = new JointDocument(draft, this.registrations, unseen, listings)
    return this.latestJoint.whole()
  }

  /** Replaces the `swagger()` of the app's own @fastify/swagger, and gives what is then served. */
  private joinDocumentOf(owner: FastifyInstance): ByName<OpenApiDocument> {
    const render = owner.swagger as Render
    const main = cached(() => {
      const rendered = this.appSwaggers.read(render, owner)
      if (rendered.openapi === undefined) {
        process.emitWarning(SWAGGER_2, { type: 'FastifyEndpointsWarning' })
        return { document: this.own(), joint: undefined }
      }
      // In its static mode it reads no routes, so the registrations have not joined yet.
      const listings = new Listings(this.appSwaggers.isInDoubt ? [] : undefined)
      const document = this.latestJoint?.completed(rendered) ?? this.join(rendered, listings)
      return { document, joint: this.latestJoint }
    })
    const swagger: Render = (options) => {
      if (!main().joint) return render.call(owner, options)
      return options?.yaml ? this.yaml() : main().document
    }
    Object.assign(owner, { swagger })
    return cached((name) => {
      const { document, joint } = main()
      return name === undefined ? document : (joint?.named(name, document) ?? this.own(name))
    })
  }
}

function cached<Value>(make: ByName<Value>): ByName<Value> {
  const values = new Map<string | undefined, Value>()
  return (name) => {
    if (!values.has(name)) values.set(name, make(name))
    return values.get(name)!
  }
}
