/** Every mistake that start-up or the generator reports. docs/error-codes.md explains each. */
export const catalogue = {
  noHandler: 'ME001',
  severalVerbs: 'ME002',
  handlerNotPublic: 'ME003',
  duplicateRoute: 'ME004',
  duplicateName: 'ME005',
  unknownRouteValue: 'ME006',
  unknownConstraint: 'ME007',
  unknownParameterType: 'ME008',
  severalBodies: 'ME009',
  bodyNotAllowed: 'ME010',
  missingService: 'ME011',
  serviceCycle: 'ME012',
  capturedScope: 'ME013',
  unknownPolicy: 'ME014',
  authNotConfigured: 'ME015',
  contradictedConstraint: 'ME016',
  noVerb: 'ME017',
  invalidTemplate: 'ME018',
  undefinedArgument: 'ME019',
  invalidDeclaration: 'ME020',
  invalidOption: 'ME021',
  noEndpoints: 'ME022',
  importFailed: 'ME023',
  unusableSchema: 'ME024',
  duplicateComponent: 'ME025',
  duplicateService: 'ME026',
  serviceFailed: 'ME027',
  unboundRouteValue: 'ME028',
  ignoredOnModule: 'ME029',
  staleGeneratedFile: 'ME030',
  notExported: 'ME031',
  unsupportedType: 'ME032',
  unreachableSchema: 'ME033',
  ambiguousToken: 'ME034',
  principalAsData: 'ME035',
  compilerUnavailable: 'ME036',
  undescribableModule: 'ME037',
} as const

/** A mistake's name in the catalogue. */
export type Mistake = keyof typeof catalogue

/** The mistakes that are reported but stop nothing. */
export const warnings: ReadonlySet<Mistake> = new Set<Mistake>([
  'handlerNotPublic',
  'noVerb',
  'unboundRouteValue',
  'ignoredOnModule',
])
