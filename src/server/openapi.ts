import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { VERSION } from '../common/version';

const DESCRIPTION = `SCIM 2.0 provisioning with exact licence seats and a tamper-evident audit log.

Press **Authorize** and paste a token: a SCIM token for the routes under \`/scim/v2\`, the admin token for the rest.`;

const TOKENS = {
  scim: 'A workspace token of scope `scim`. It selects the workspace.',
  admin: 'The admin token.',
  reader: "A workspace token of scope `app` or `audit`. A route's `x-scopes` says which.",
};

export function openApiDocument(app: INestApplication): OpenAPIObject {
  const builder = new DocumentBuilder()
    .setTitle('Muster')
    .setDescription(DESCRIPTION)
    .setVersion(VERSION)
    .setLicense('MIT', 'https://opensource.org/license/mit');
  for (const [name, description] of Object.entries(TOKENS)) {
    builder.addSecurity(name, { type: 'http', scheme: 'bearer', description });
  }
  return SwaggerModule.createDocument(app, builder.build(), {
    autoTagControllers: false,
    operationIdFactory: (controller, method) =>
      `${controller.replace(/Controller$/, '')}_${method}`,
  });
}

export function serveDocs(app: INestApplication): void {
  SwaggerModule.setup('docs', app, () => openApiDocument(app), {
    raw: ['json'],
    jsonDocumentUrl: '/openapi.json',
    customSiteTitle: 'Muster API',
    customCss: '.swagger-ui .topbar { display: none }',
    // The validator is a badge that would send this server's address to a third party.
    swaggerOptions: { validatorUrl: null, defaultModelsExpandDepth: 0, operationsSorter: 'alpha' },
  });
}
